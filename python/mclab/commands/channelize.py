"""mclab channelize: split a recording into channels."""

import argparse
import dataclasses
from pathlib import Path

from .. import mclab_python as native
from ..recordings.channelize import channelize
from . import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's flags."""
    parser.add_argument(
        "file", metavar="FILE", help="SigMF, WAV, NumPy, text, or raw with --format"
    )
    parser.add_argument(
        "--channels",
        type=common.whole,
        required=True,
        metavar="N",
        help="a power of two from 2 to 1024",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="DIR",
        help="gets the SigMF recordings ch000, ch001, ...",
    )
    parser.add_argument(
        "--select",
        type=common.whole_list,
        default=[],
        metavar="K,K,...",
        help="write only these channels; 0 is the lowest",
    )
    parser.add_argument(
        "--dc-centered",
        action="store_true",
        help="move the grid down by half a spacing, to put a channel on DC",
    )
    parser.add_argument(
        "--attenuation",
        type=common.number,
        default=70,
        metavar="DB",
        help="alias rejection, 10 to 120 (default: 70)",
    )
    common.add_recording_arguments(parser)
    common.add_json_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    """Writes the channels, and lists them."""
    recording = common.recording_from(arguments.file, arguments)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        channels = channelize(
            recording,
            arguments.channels,
            arguments.output,
            arguments.select,
            arguments.dc_centered,
            native.halfband_filter(arguments.attenuation),
            bar.update,
        )
    if arguments.json:
        common.print_json({"channels": [dataclasses.asdict(channel) for channel in channels]})
    else:
        common.print_table(
            ["channel", "centre (Hz)", "rate (S/s)", "samples", "recording"],
            [
                [
                    channel.channel,
                    f"{channel.frequency:.12g}",
                    f"{channel.sample_rate:.12g}",
                    channel.samples,
                    channel.path,
                ]
                for channel in channels
            ],
        )
