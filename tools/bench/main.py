"""./dev bench: runs the benchmarks and prints them as a table or as JSON.

The kernels' rows come from core-bench. The others are the `ROWS` of each rows_*.py here.
"""

import argparse
import importlib
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from flowgraphs import block_row, catalog
from gnuradio import gr
from gnuradio.mclab.commands import common
from tqdm import tqdm


def kernel_rows(program: str, names: list[str]) -> Iterator[dict[str, Any]]:
    with subprocess.Popen([program, *names], stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or ():
            if line.startswith("{"):  # the peers may log
                yield json.loads(line)
    if process.returncode:
        sys.exit(process.returncode)


def all_rows(program: str, names: list[str]) -> Iterator[dict[str, Any]]:
    yield from kernel_rows(program, names)
    for path in sorted(Path(__file__).parent.glob("rows_*.py")):
        for name, measure in importlib.import_module(path.stem).ROWS.items():
            if not names or name.startswith(tuple(names)):
                yield measure()
    if any(name.startswith("block") for name in names):
        for entry in catalog.stream_blocks(variants=False):
            if f"block_{entry.block.key[6:]}".startswith(tuple(names)):
                yield block_row(entry)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench")
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="run the rows that start so; 'block' adds every block in a flowgraph",
    )
    common.add_json_argument(parser)
    arguments = parser.parse_intermixed_args()

    gr.logging().set_default_level(gr.log_levels.err)  # its warnings would go to stdout
    rows = list(
        common.progress_bar(None, " rows", iterable=all_rows(arguments.program, arguments.names))
    )
    if arguments.json:
        common.print_json({"results": rows})
        return
    common.print_table(
        ["kernel", "rate", "unit", "peer", "its rate", "ratio", "memcpy", "memory"],
        [
            [
                row["kernel"],
                tqdm.format_sizeof(row["rate"]),
                row["unit"],
                row["peer"],
                tqdm.format_sizeof(row["peer_rate"]),
                f"{row['ratio']:.4g}",
                *(
                    tqdm.format_sizeof(row[key]) if key in row else "-"
                    for key in ("memcpy_rate", "memory")
                ),
            ]
            for row in rows
        ],
    )


if __name__ == "__main__":
    main()
