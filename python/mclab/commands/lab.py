"""mclab lab: open a teaching lab with sliders."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Optional

from .common import progress_bar

LABS = Path(__file__).parents[1] / "examples" / "labs"
# grcc writes each embedded block as a module, and the folder is gone when the program runs.
_EMBEDDED = """import sys, types
for name, text in {!r}.items():
    exec(text, vars(sys.modules.setdefault(name, types.ModuleType(name))))
"""


def _names() -> list[str]:
    return sorted(path.stem for path in LABS.glob("*.grc"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help=", ".join(_names()) + " (default: list them)"
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--worksheet", action="store_true", help="print what to try instead")
    instead.add_argument(
        "--export",
        metavar="PAGE.html",
        help="write the lab as one page, which works in a browser without GNU Radio or a network",
    )


def _export(name: Optional[str], path: str) -> None:
    from ..teaching import labs, pages

    if not name:
        raise ValueError(f"name a lab to export: {', '.join(labs.LABS)}")
    with progress_bar(None, " positions") as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        pages.export(labs.find(name), path, progress=progress)
    print(f"Wrote {path}. Open it in a browser.")


def run(arguments: argparse.Namespace) -> None:
    from ..teaching import labs  # loads GNU Radio's blocks, which other commands do without

    if arguments.export is not None:
        _export(arguments.name, arguments.export)
        return
    if not arguments.name:
        for lab in labs.LABS.values():
            print(f"{lab.name:12}", lab.title)
        return
    lab = labs.find(arguments.name)
    name, flowgraph = lab.name, (LABS / f"{lab.name}.grc").resolve()
    if arguments.worksheet:
        print(lab.markdown(), end="")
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
        sources = {path.stem: path.read_text() for path in Path(folder).glob("*.py")}
    program = sources.pop(f"{name.replace('-', '_')}_lab")
    os.execv(sys.executable, [sys.executable, "-c", _EMBEDDED.format(sources) + program])
