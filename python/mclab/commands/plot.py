"""mclab plot: draw saved results in one figure."""

import argparse
from pathlib import Path

from ..files import guard
from ..sweep.curves import plot_results
from ..sweep.results import load_results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="RESULTS", help="JSON or CSV files saved with -o"
    )
    parser.add_argument(
        "-o",
        "--output",
        "--plot",
        default="ber.png",
        metavar="FILE",
        help="PNG, PDF, SVG or EPS (default: ber.png)",
    )
    parser.add_argument(
        "--x", metavar="KEY", help="the swept parameter to plot against (default: ebn0)"
    )
    parser.add_argument("--title", metavar="TEXT")


def run(arguments: argparse.Namespace) -> None:
    for path in arguments.files:
        guard.note_input(path)
    results = [load_results(path) for path in arguments.files]
    stems = [Path(path).stem for path in arguments.files]
    names = stems if len(set(stems)) == len(stems) else arguments.files
    if arguments.title is not None:
        results[0].scenario["title"] = arguments.title
    plot_results(arguments.output, *results, names=names if len(results) > 1 else (), x=arguments.x)
    print(f"The curves are in {arguments.output}.")
