"""mclab channelize: split a recording into channels, or join them again."""

import argparse
import dataclasses
from pathlib import Path
from typing import Optional

from ..files.recording import Recording
from ..files.samples import open_recording
from ..recordings import joining, splitters
from ..recordings.channelize import Channel, write_channels
from . import common

_DESIGN = ("clean", "passband", "stopband", "attenuation", "ripple")
_EQUAL = ("select", "dc_centered", "order", "oversample", "taps", "engine")


def _wanted_channels(text: str) -> list[tuple[float, float, bool]]:
    """Each channel's centre, its width, and whether the centre is an offset."""
    parts = [item.strip().split(":") for item in text.split(",")]
    if any(len(part) != 2 for part in parts):
        raise argparse.ArgumentTypeError(f"{text!r} is not CENTRE:WIDTH,..., such as +25k:12.5k")
    return [
        (common.number(center), common.number(width), center[0] in "+-") for center, width in parts
    ]


def _add_band_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_argument_group("which channels").add_mutually_exclusive_group(required=True)
    which.add_argument("--channels", type=common.whole, metavar="N", help="2 to 4096 equal ones")
    which.add_argument(
        "--spacing",
        type=common.number,
        metavar="HZ",
        help="equal ones on this raster, with one on the recording's centre",
    )
    which.add_argument(
        "--take",
        type=_wanted_channels,
        metavar="CENTRE:WIDTH,...",
        help="any, in Hz; a centre with a sign is counted from the recording's",
    )
    which.add_argument(
        "--join", action="store_true", help="put the channels in the folder FILE back together"
    )
    equal = parser.add_argument_group("equal channels")
    equal.add_argument(
        "--select", type=common.whole_list, metavar="K,K,...", help="only these channels"
    )
    equal.add_argument(
        "--dc-centered",
        action="store_true",
        help="move the grid down by half a spacing if need be, to put a channel on DC",
    )
    equal.add_argument(
        "--order",
        choices=["lowest", "gnuradio"],
        help="channel 0 is the lowest (default), or on DC with the negative frequencies last",
    )
    equal.add_argument(
        "--oversample", type=common.whole, choices=[1, 2], help="samples per spacing (default: 2)"
    )
    equal.add_argument(
        "--engine",
        choices=["auto", "polyphase", "fftw", "tree"],
        help="Salhany's tree leaves images in the outer half of each output; it is the default for "
        "a power of two up to 1024 with no other choice of grid or filter. auto takes the cheapest",
    )


def _add_filter_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the filter")
    group.add_argument(
        "--clean",
        action="store_true",
        help="keep the neighbours out of the whole output: --passband 0.8 --stopband 0.6",
    )
    for flag, metavar, text in (
        ("--passband", "SPACINGS", "the flat width (default: 1)"),
        ("--stopband", "SPACINGS", "from the centre to where rejection starts (default: 1.5)"),
        ("--attenuation", "DB", "the rejection, 10 to 120 (default: 70)"),
        ("--ripple", "DB", "the most that the gain may vary in the passband (default: 0.1)"),
    ):
        group.add_argument(flag, type=common.number, metavar=metavar, help=text)
    group.add_argument(
        "--taps", metavar="FILE", help="your own low-pass filter at the input's rate: text or NumPy"
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declares the command's flags."""
    parser.add_argument("file", metavar="FILE", help="a recording of any kind")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="DIR",
        help="gets the SigMF recordings ch000, ch001, ...; with --join, the file to write",
    )
    parser.add_argument(
        "--replace", action="store_true", help="remove the channels that an earlier run left in DIR"
    )
    _add_band_arguments(parser)
    _add_filter_arguments(parser)
    common.add_recording_arguments(parser)
    common.add_encoding_arguments(parser)
    common.add_json_argument(parser)


def _given(arguments: argparse.Namespace, names: tuple[str, ...]) -> list[str]:
    values = vars(arguments)
    return [name for name in names if values[name] is not None and values[name] is not False]


def _refuse(arguments: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    if given := _given(arguments, names):
        raise ValueError(f"--{given[0].replace('_', '-')} has no effect {reason}")


def _taps(path: str) -> tuple[float, ...]:
    recording = open_recording(path)
    if recording.is_complex or recording.length > 1 << 20:
        raise ValueError(f"{path} must hold one column of real taps, at most {1 << 20}")
    return tuple(recording.read().tolist())


def _plan(arguments: argparse.Namespace, recording: Recording) -> splitters.Plan:
    if arguments.taps:
        _refuse(arguments, _DESIGN, "with --taps")
    for name in ("spacing", "passband", "stopband"):
        if getattr(arguments, name) is not None and getattr(arguments, name) <= 0:
            raise ValueError(f"--{name} must be above 0")
    on_dc = arguments.dc_centered or arguments.spacing
    given = {
        "oversample": arguments.oversample,
        "passband": arguments.passband,
        "stopband": arguments.stopband,
        "attenuation_db": arguments.attenuation,
        "ripple_db": arguments.ripple,
    }
    return splitters.Plan(
        arguments.channels or 0,
        kind="complex" if recording.is_complex else "real",
        grid="gnuradio" if arguments.order == "gnuradio" else "dc" if on_dc else "edge",
        clean=arguments.clean,
        taps=_taps(arguments.taps) if arguments.taps else (),
        **{name: value for name, value in given.items() if value is not None},
    )


def _taken(arguments: argparse.Namespace, recording: Recording, rate: float) -> splitters.Splitter:
    _refuse(arguments, (*_EQUAL, "passband", "stopband", "ripple"), "with --take")
    tuned = recording.captures[0].frequency or 0
    channels = [(center - tuned * (not offset), width) for center, width, offset in arguments.take]
    for offset, _ in channels:
        if abs(offset) > rate / 2:
            raise ValueError(
                f"{tuned + offset:.12g} Hz lies outside the recording, which is from "
                f"{tuned - rate / 2:.12g} to {tuned + rate / 2:.12g}; an offset from its centre "
                "starts with + or -"
            )
    attenuation = 70 if arguments.attenuation is None else arguments.attenuation
    return splitters.by_list(channels, rate, not recording.is_complex, attenuation_db=attenuation)


def _engine(arguments: argparse.Namespace) -> Optional[str]:
    """A command line that release 0.1.0 took gives the samples that it gave."""
    later = ("engine", "order", "oversample", "taps", "clean", "passband", "stopband", "ripple")
    released = arguments.channels in [2**k for k in range(1, 11)]
    return "tree" if released and not _given(arguments, later) else arguments.engine


def _splitter(arguments: argparse.Namespace, recording: Recording) -> splitters.Splitter:
    rate, selected = recording.sample_rate or 0, arguments.select or ()
    if arguments.take:
        return _taken(arguments, recording, rate)
    plan = _plan(arguments, recording)
    if arguments.spacing:
        channels = splitters.whole_channels(rate, arguments.spacing, plan.kind)
        if not channels:
            _refuse(
                arguments,
                ("order", "taps", "engine", "ripple"),
                "on a raster that does not divide the sample rate",
            )
            return splitters.by_raster(arguments.spacing, rate, plan, selected)
        plan = dataclasses.replace(plan, channels=channels)
    return splitters.by_plan(plan, selected, _engine(arguments))


def _join(arguments: argparse.Namespace) -> None:
    unused = (*_DESIGN, "dc_centered", "order", "oversample", "engine", "replace")
    _refuse(arguments, unused, "with --join, which reads the plan from the channels")
    taps = _taps(arguments.taps) if arguments.taps else ()
    joined = joining.join(Path(arguments.file), arguments.select or (), taps)
    text = f"{len(joined.channels)} channels joined; round trip's error {joined.error_db:.0f} dB"
    common.write_recording(arguments, joined.pieces, joined.like, text)


def _print(channels: list[Channel], splitter: splitters.Splitter) -> None:
    common.print_table(
        ["channel", "centre (Hz)", "rate (S/s)", "samples", "recording"],
        [
            [one.channel, f"{one.frequency:.12g}", f"{one.sample_rate:.12g}", one.samples, one.path]
            for one in channels
        ],
    )
    print(f"Each channel, by the {splitter.engine} engine: {splitter.promise}.")
    if splitter.engine == "tree":
        print("--engine polyphase leaves out the images, and --clean the neighbours too.")


def run(arguments: argparse.Namespace) -> None:
    """Writes the channels, and lists them."""
    if arguments.join:
        return _join(arguments)
    recording = common.recording_from(arguments.file, arguments, needs_rate=True)
    splitter = _splitter(arguments, recording)
    encoder = common.encoder_from(arguments, recording, is_complex=True)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        channels = write_channels(
            recording, splitter, arguments.output, encoder, arguments.replace, bar.update
        )
    if arguments.json:
        listed = [dataclasses.asdict(channel) for channel in channels]
        common.print_json({"channels": listed, "engine": splitter.engine})
    else:
        _print(channels, splitter)
