"""mclab demo: run a link with a mismatched converter, and equalize it."""

import argparse
import os
import shlex
from pathlib import Path

from ..files import plotting
from ..link import ponnuru
from ..teaching import demo
from . import common

_EBN0_DB = (20, 30)
_BITS = 40000 * 512  # enough for about 1300 errors at 20 dB


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--level",
        type=common.number,
        default=10,
        metavar="PERCENT",
        help="the mismatch level (default: 10)",
    )
    parser.add_argument(
        "--plot",
        default="demo.png",
        metavar="FILE",
        help="the picture of the constellations (default: demo.png)",
    )
    common.add_json_argument(parser)


def _grc_command() -> str:
    example = Path(__file__).parents[1] / "examples" / "adc_mismatch.grc"
    source_tree = Path(__file__).resolve().parents[3]
    if not (source_tree / "dev").exists():
        return f"gnuradio-companion {shlex.quote(str(example))}"
    dev, flowgraph = (
        shlex.quote(os.path.join(os.path.relpath(source_tree), name))
        for name in ("dev", "examples/" + example.name)
    )
    return f"{dev} run gnuradio-companion {flowgraph}"


def run(arguments: argparse.Namespace) -> None:
    plotting.check_picture_path(arguments.plot)
    runs = {ebn0: demo.run_link(ebn0, arguments.level, _BITS) for ebn0 in _EBN0_DB}
    title = f"{ponnuru.QAM}-QAM OFDM, 8 interleaved converters with {arguments.level:g}% mismatch"
    figure = demo.draw_constellations(runs[_EBN0_DB[-1]], f"{title}, Eb/N0 = {_EBN0_DB[-1]} dB")
    plotting.save_figure(figure, arguments.plot)
    if arguments.json:
        common.print_json(
            {
                "points": [
                    {"ebn0_db": ebn0, "receiver": name, **outcome.report}
                    for ebn0, outcomes in runs.items()
                    for name, outcome in outcomes.items()
                ]
            }
        )
        return
    print(f"Ponnuru's Table I link: {title}\nBit error rate over {_BITS:,} bits:\n")
    common.print_table(
        ["Eb/N0", *demo.RECEIVERS.values()],
        [
            [f"{ebn0} dB", *(demo.describe(outcome.report) for outcome in outcomes.values())]
            for ebn0, outcomes in runs.items()
        ],
    )
    print(
        f"\nThe constellations are in {arguments.plot}. For the same link with sliders:\n"
        f"  {_grc_command()}"
    )
