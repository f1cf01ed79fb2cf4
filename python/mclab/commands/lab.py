"""mclab lab: open a teaching lab with sliders."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from ..files.text import unknown_name

LABS = Path(__file__).parents[1] / "examples" / "labs"


def _names() -> list[str]:
    return sorted(path.stem for path in LABS.glob("*.grc"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help=", ".join(_names()) + " (default: list them)"
    )
    parser.add_argument("--worksheet", action="store_true", help="print what to try instead")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.name:
        for name in _names():
            print(f"{name:12}", (LABS / f"{name}.md").read_text().splitlines()[0].lstrip("# "))
        return
    name = arguments.name.lower()
    if name not in _names():
        raise unknown_name("lab", arguments.name, _names())
    flowgraph = (LABS / f"{name}.grc").resolve()
    if arguments.worksheet:
        print(flowgraph.with_suffix(".md").read_text(), end="")
        return
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        raise ValueError("a lab needs a display, and DISPLAY is not set")
    print(
        f"The flowgraph is {flowgraph}.\nFor the worksheet: mclab lab {name} --worksheet",
        flush=True,
    )
    with tempfile.TemporaryDirectory() as folder:
        compiled = subprocess.run(
            ["grcc", "-o", folder, flowgraph],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        if compiled.returncode:
            raise ValueError(f"grcc could not compile {flowgraph}: {compiled.stdout[-500:]}")
        program = (Path(folder) / f"{name}_lab.py").read_text()
    os.execv(sys.executable, [sys.executable, "-c", program])
