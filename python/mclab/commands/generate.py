"""mclab generate: make a test tone or Wi-Fi frames to try the other commands on."""

import argparse

from .. import mclab_python as native
from ..files.recording import Recording
from ..recordings import generating, streams
from . import common

_SAMPLES = (1, 10**7)  # the frames are held in memory


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(title="signals", metavar="SIGNAL", required=True)
    tone = common.add_action(kinds, "tone", "a tone through an interleaved converter", _tone)
    wifi = common.add_action(kinds, "wifi", "802.11a frames with noise, at 20 MS/s", _wifi)
    for action, flag, kind, default, metavar, text in (
        (tone, "--frequency", common.number, 0.1037, "F", "in cycles a sample, up to 8"),
        (tone, "--lanes", common.whole, 4, "L", "1 to 64"),
        (tone, "--level", common.number, 1, "PERCENT", "of the lanes' random faults"),
        (tone, "--bits", common.whole, 12, "N", "2 to 24"),
        (tone, "--samples", common.whole, 8192, "N", "up to 10M"),
        (wifi, "--rate", common.whole, 36, "MBPS", "6 to 54"),
        (wifi, "--snr", common.number, 30, "DB", "within the frames"),
        (wifi, "--samples", common.whole, 100000, "N", "up to 10M"),
    ):
        action.add_argument(
            flag, type=kind, default=default, metavar=metavar, help=f"{text} (default: {default})"
        )
    for action in (tone, wifi):
        action.add_argument(
            "--seed", type=common.whole, default=1, metavar="N", help="(default: 1)"
        )
        common.add_samples_output_argument(action)
        common.add_json_argument(action)


def _check(arguments: argparse.Namespace, **ranges: tuple[float, float]) -> None:
    for name, (low, high) in ranges.items():
        if not low <= (value := getattr(arguments, name)) <= high:
            raise ValueError(f"--{name} must be from {low} to {high}, not {value}")


def _write(arguments: argparse.Namespace, recording: Recording, text: str) -> None:
    common.write_recording(arguments, recording.pieces(streams.PIECE), recording, text)


def _tone(arguments: argparse.Namespace) -> None:
    _check(arguments, frequency=(0, 8), lanes=(1, 64), bits=(2, 24), samples=_SAMPLES)
    rms = generating.TONE_LEVEL * 2 ** (arguments.bits - 1.5)
    adc = native.adc.draw(arguments.lanes, arguments.level, arguments.seed, rms=rms)
    _write(
        arguments,
        generating.tone(
            adc, arguments.frequency, arguments.bits, arguments.samples, arguments.seed
        ),
        f"A tone at {arguments.frequency:g} of the sample rate, through {adc.lanes} lanes",
    )


def _wifi(arguments: argparse.Namespace) -> None:
    _check(arguments, samples=_SAMPLES)
    _write(
        arguments,
        generating.wifi(arguments.rate, arguments.snr, arguments.samples, arguments.seed),
        f"802.11a test frames at {arguments.rate} Mb/s, with an SNR of {arguments.snr:g} dB",
    )
