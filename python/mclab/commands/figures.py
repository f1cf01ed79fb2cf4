"""mclab figures: run the papers' experiments again."""

import argparse
from pathlib import Path

from ..files.text import unknown_name
from ..teaching import figures
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a figure such as rugini-3, or a paper such as rugini (default: all)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("figures"),
        metavar="DIR",
        help="(default: figures)",
    )
    parser.add_argument(
        "--full", action="store_true", help="run up to 30 times longer, for smooth curves"
    )
    parser.add_argument("--list", action="store_true", help="only name the figures")
    common.add_workers_argument(parser)
    common.add_json_argument(parser)


def _chosen(wanted: str) -> list[str]:
    known = figures.names()
    found = [name for name in known if name == wanted.lower()] or [
        name for name in known if name.startswith(wanted.lower())
    ]
    if not found:
        raise unknown_name("figure", wanted, known)
    return found


def run(arguments: argparse.Namespace) -> None:
    names = list(
        dict.fromkeys(name for wanted in arguments.names or [""] for name in _chosen(wanted))
    )
    written: list[Path] = []
    if not arguments.list:
        arguments.output.mkdir(parents=True, exist_ok=True)
        with common.progress_bar(len(names), "figure") as bar:
            for name in names:
                bar.set_postfix_str(name, refresh=False)
                written += figures.make(name, arguments.output, arguments.full, arguments.workers)
                bar.update()
    if arguments.json:
        common.print_json({"figures": names, "files": list(map(str, written))})
    else:
        print(*(written or names), sep="\n")
