"""Arguments and output that the subcommands share."""

import argparse
import dataclasses
import json
import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Optional

from tqdm import tqdm

from ..files.recording import Recording
from ..files.samples import open_recording


def number(text: str) -> float:
    """An argument that is a finite number."""
    try:
        if math.isfinite(float(text)):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number")


def whole(text: str) -> int:
    """Takes 1e6 too."""
    value = int(text) if text.isdecimal() else number(text)
    if value != int(value) or not 0 <= value < 2**63:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to 2^63 - 1")
    return int(value)


def whole_list(text: str) -> list[int]:
    """An argument such as 1,2,5."""
    return [whole(item) for item in text.split(",")]


def add_action(
    actions: Any, name: str, summary: str, run: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    """For a command with commands of its own."""
    parser: argparse.ArgumentParser = actions.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + "."
    )
    parser.set_defaults(run=run)
    return parser


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    """Adds --json."""
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def add_workers_argument(parser: argparse.ArgumentParser) -> None:
    """Adds --workers, which is None for all cores."""
    parser.add_argument("--workers", type=whole, metavar="N", help="threads (default: all cores)")


def add_samples_output_argument(parser: argparse.ArgumentParser) -> None:
    """Adds -o, for a command that writes one recording."""
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="raw 32-bit floats, or .npy or .sigmf-data",
    )


def add_recording_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that `recording_from` reads."""
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--format",
        metavar="TYPE",
        help="read it as raw samples of this SigMF datatype, such as ci16_le or ru8",
    )
    group.add_argument(
        "--sample-rate", type=number, metavar="HZ", help="needed if the file states none"
    )
    group.add_argument(
        "--center-frequency",
        type=number,
        metavar="HZ",
        help="what the radio was tuned to (default: as the file states, or 0)",
    )
    group.add_argument(
        "--column",
        type=whole_list,
        default=[],
        metavar="N[,N]",
        help="the channel or column to read, or those of I and Q, counted from 1",
    )
    group.add_argument(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="the decimal mark of a text file, where that is ambiguous",
    )


def recording_from(path: str, arguments: argparse.Namespace) -> Recording:
    """Opens the recording `path` as the flags say."""
    recording = open_recording(
        path, arguments.format, arguments.sample_rate, arguments.column, arguments.decimal
    )
    if arguments.center_frequency is not None:
        recording.captures = [
            dataclasses.replace(capture, frequency=arguments.center_frequency)
            for capture in recording.captures
        ]
    return recording


def progress_bar(total: Optional[float], unit: str, **options: Any) -> tqdm:
    """Appears at once on a terminal. Elsewhere it waits, so that short runs leave clean logs."""
    terminal = sys.stderr.isatty()
    return tqdm(
        total=total,
        unit=unit,
        leave=False,
        delay=0 if terminal else 5,
        mininterval=0.1 if terminal else 5,
        **options,
    )


def print_json(document: Any) -> None:
    """Prints `document` indented. NaN and infinity are refused."""
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Prints the rows under the header, with each column aligned to the right."""
    cells = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells:
        print("  ".join(cell.rjust(width) for cell, width in zip(row, widths)).rstrip())


def print_written(arguments: argparse.Namespace, like: Recording) -> None:
    """Reports the recording that went to -o."""
    datatype = "cf32_le" if like.is_complex else "rf32_le"
    if arguments.json:
        print_json({"path": str(arguments.output), "samples": like.length, "datatype": datatype})
    else:
        print(f"Wrote {like.length:,} samples of {datatype} to {arguments.output}.")
