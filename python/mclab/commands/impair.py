"""mclab impair: pass a recording through impairments."""

import argparse
from pathlib import Path

from ..files.output import write_samples
from ..recordings import impairing
from . import common, sweeping


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    common.add_samples_output_argument(parser)
    common.add_json_argument(parser)
    sweeping.add_parameters(parser, impairing.GROUPS)
    common.add_recording_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    point = {}
    for item in (item for group in impairing.GROUPS.values() for item in group):
        point[item.name] = (
            item.read(getattr(arguments, item.name), Path())
            if item.name in arguments
            else item.default
        )
        if item.sweeps and isinstance(point[item.name], list):
            raise ValueError(f"{item.flag} takes one value here")
    recording = common.recording_from(arguments.file, arguments)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        write_samples(
            arguments.output,
            impairing.impair(recording, point, bar.update),
            recording,
            f"{recording.paths[0].name}, impaired",
        )
    common.print_written(arguments, recording)
