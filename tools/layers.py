"""Checks that dependencies run one way: Python, blocks, core; and in the core, by the order
below."""

import functools
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ROOT / "lib/core"

# A folder may use those of earlier groups, and itself.
CORE = [
    ["base"],
    ["multirate", "measure", "ofdm"],
    ["adc", "channel", "coding", "radio"],
    ["receiver"],
    ["mcdd", "burst", "chain"],
    ["analysis", "impairments"],
    ["link"],
    ["theory"],
]
# These headers' types belong to a lower folder than their functions.
HOMES = {"mclab/mcdd_study.h": "mcdd", "mclab/link.h": "chain", "mclab/impairer.h": "chain"}
RANK = {folder: rank for rank, group in enumerate(CORE) for folder in group}


def includes(path: Path) -> list[str]:
    return re.findall(r'^#include [<"](.+)[>"]', path.read_text(), re.MULTILINE)


@functools.lru_cache(None)
def home_of(header: str) -> str:
    """A public header belongs to the lowest folder that defines one of its functions."""
    folder = header.partition("/")[0]
    if folder != "mclab":
        return folder
    names = re.findall(r"^MCLAB_API [^(]*?(\w+)\(", (ROOT / "include" / header).read_text(), re.M)
    definition = re.compile(rf"^(\w.*\W)?({'|'.join(names)})\(", re.M)
    homes = [
        path.relative_to(SOURCES).parts[0]
        for path in SOURCES.rglob("*.c")
        if names and definition.search(path.read_text())
    ]
    lowest = min(homes, key=RANK.__getitem__, default="base")
    return HOMES.get(header, lowest)


def faults() -> Iterator[tuple[Path, str]]:
    for folder, rank in RANK.items():
        for path in (SOURCES / folder).rglob("*.[ch]"):
            for header in includes(path):
                home = home_of(header)
                if home in ("gnuradio", "pmt") or (home != folder and RANK.get(home, -1) >= rank):
                    yield path, header
    for pattern, barred in (
        ("include/mclab/*", {"gnuradio", "pmt", *RANK}),
        ("lib/blocks/**/*.[ch]*", {"pybind11", *RANK}),
        ("python/mclab/bindings/*", set(RANK)),
    ):
        for path in ROOT.glob(pattern):
            yield from (
                (path, header) for header in includes(path) if header.split("/")[0] in barred
            )
    for path in (ROOT / "python/mclab").rglob("*.py"):
        if not {"commands", "qa"} & {*path.relative_to(ROOT).parts} and re.search(
            r"^from \.+commands", path.read_text(), re.MULTILINE
        ):
            yield path, "the commands"


if __name__ == "__main__":
    sys.exit(
        "\n".join(f"{path.relative_to(ROOT)} must not use {used}" for path, used in faults()) or 0
    )
