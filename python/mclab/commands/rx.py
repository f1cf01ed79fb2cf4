"""mclab rx: decode the 802.11a/g or lab frames in a recording."""

import argparse
from typing import Optional

from .. import mclab_python as native
from ..files import plotting
from ..files.adc_file import load_adc
from ..files.recording import Recording
from ..recordings import calibration, receiving
from . import common

_COLUMNS = {
    "start": "d",
    "counter": "d",
    "rate_mbps": "d",
    "bytes": "d",
    "cfo_hz": ".0f",
    "snr_db": ".1f",
    "evm_db": ".1f",
    "errors": "d",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--frame", choices=["wifi", "lab"], default="wifi", help="(default: wifi)")
    parser.add_argument(
        "--frame-rate",
        type=common.number,
        metavar="HZ",
        help="the sample rate of the frames themselves (default: 20e6 for wifi, else the file's)",
    )
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the points, the channel and the measurements"
    )
    parser.add_argument("--payloads", action="store_true", help="add each payload, in hexadecimal")
    common.add_json_argument(parser)
    mismatch = parser.add_argument_group("converter mismatch").add_mutually_exclusive_group()
    mismatch.add_argument("--adc", metavar="ADC.json", help="remove this mismatch first")
    mismatch.add_argument(
        "--lanes",
        type=common.whole,
        metavar="L",
        help="estimate it from the recording, and remove it",
    )
    lab = parser.add_argument_group("the lab frame")
    lab.add_argument("--qam", default="4", help="(default: 4)")
    lab.add_argument("--code", default="none", metavar="RATE", help="(default: none)")
    for flag, default in (
        ("fft", 64),
        ("cp", 16),
        ("active", 0),
        ("training", 8),
        ("frame-symbols", 100),
    ):
        lab.add_argument(
            f"--{flag}",
            type=common.whole,
            default=default,
            metavar="N",
            help=f"(default: {default or '13/16 of the FFT'})",
        )
    common.add_recording_arguments(parser)


def _mismatch(
    arguments: argparse.Namespace, recording: Recording, frame: native.frame_format, rate: float
) -> Optional[native.adc]:
    if arguments.adc:
        return load_adc(arguments.adc)
    if not arguments.lanes:
        return None
    if arguments.frame == "wifi":
        return calibration.calibrate_blind([recording], arguments.lanes).adc
    if adc := receiving.receive(recording, frame, rate, lanes=arguments.lanes).adc:
        return adc
    raise ValueError("there are too few frames to estimate the mismatch from")


def _print_frames(found: receiving.Reception) -> None:
    if found.frames:
        columns = {
            key: form
            for key, form in {**_COLUMNS, "payload": "s"}.items()
            if key in found.frames[0]
        }
        common.print_table(
            ["CRC", *columns],
            [
                [
                    "good" if frame["crc_ok"] else "bad",
                    *(format(frame[key], form) for key, form in columns.items()),
                ]
                for frame in found.frames
            ],
        )
    summary = "{frames} frames, {crc_errors} with a bad CRC; {lost} lost, {skipped} of other kinds."
    print(summary.format(**found.counts))
    if found.counts["bits"]:
        print("{bit_errors:,} errors in {bits:,} bits.".format(**found.counts))


def run(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    recording = common.recording_from(arguments.file, arguments)
    frame = native.frame_format(
        arguments.frame,
        arguments.fft,
        arguments.cp,
        arguments.active,
        arguments.qam,
        arguments.code,
        arguments.training,
        arguments.frame_symbols,
    )
    rate = arguments.frame_rate or (20e6 if arguments.frame == "wifi" else recording.sample_rate)
    if not rate:
        raise ValueError("the file states no sample rate; give --sample-rate")
    adc = _mismatch(arguments, recording, frame, rate)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        found = receiving.receive(recording, frame, rate, adc, progress=bar.update)
    for facts in found.frames:
        payload = facts.pop("payload")
        facts.update({"payload": payload.hex()} if arguments.payloads else {})
    if arguments.json:
        common.print_json(
            {
                "frames": found.frames,
                "counts": found.counts,
                **({"adc": adc.to_dict()} if adc else {}),
            }
        )
    else:
        _print_frames(found)
    if arguments.plot:
        plotting.save_figure(receiving.draw(found), arguments.plot)
