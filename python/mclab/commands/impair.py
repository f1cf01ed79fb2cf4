"""mclab impair: pass a recording through impairments."""

import argparse
import dataclasses
from pathlib import Path

from ..recordings import impairing
from ..sweep.effects import check_effects
from . import common, sweeping


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    common.add_samples_output_argument(parser)
    common.add_json_argument(parser)
    sweeping.add_parameters(parser, impairing.GROUPS)
    common.add_recording_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    known = impairing.PARAMETERS
    given = {name: value for name, value in vars(arguments).items() if name in known}
    point = {name: item.default for name, item in known.items()}
    for name, value in given.items():
        point[name] = known[name].read(value, Path())
        if known[name].sweeps and isinstance(point[name], list):
            raise ValueError(f"{known[name].flag} takes one value here")
    check_effects(point, known, given)
    recording = common.recording_from(arguments.file, arguments)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        pieces = impairing.impair(recording, point, bar.update)
        # A clock that is off moves the annotations, while the stated rate stays the nominal one.
        rate = recording.sample_rate
        ratio = impairing.impairer_for(point, rate, 1, not recording.is_complex).ratio
        like = dataclasses.replace(recording.moved(ratio), sample_rate=rate)
        common.write_recording(arguments, pieces, like, f"{recording.paths[0].name}, impaired")
