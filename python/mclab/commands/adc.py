"""mclab adc: calibrate an interleaved converter, and correct its recordings."""

import argparse
import math
from pathlib import Path
from typing import Any

from ..files import plotting
from ..files.adc_file import load_adc_with_zone, save_adc
from ..recordings import calibration, streams
from ..recordings.calibration import FAULTS, Calibration
from . import common

_QUALITY = {
    "sinad_db": "SINAD (dB)",
    "enob": "ENOB",
    "sfdr_db": "SFDR (dB)",
    "worst_spur_dbc": "worst spur (dBc)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    calibrate = common.add_action(
        actions, "calibrate", "find each lane's faults from a test tone", _calibrate
    )
    calibrate.add_argument(
        "files", nargs="+", metavar="FILE", help="captures; lane 0 is where the first starts"
    )
    calibrate.add_argument("--lanes", type=common.whole, required=True, metavar="L", help="1 to 64")
    calibrate.add_argument("-o", "--output", type=Path, metavar="ADC.json", help="save the faults")
    calibrate.add_argument(
        "--zone",
        type=common.whole,
        default=1,
        metavar="Z",
        help="the tone's Nyquist zone: 2 from fs/2 to fs, and so on (default: 1)",
    )
    calibrate.add_argument(
        "--blind", action="store_true", help="use any wideband signal instead of a tone"
    )
    calibrate.add_argument(
        "--plot", metavar="FILE", help="draw the first capture's spectra before and after"
    )

    correct = common.add_action(actions, "correct", "remove the faults from a recording", _correct)
    correct.add_argument(
        "file", metavar="FILE", help="must start on the same lane as the captures did"
    )
    correct.add_argument("--adc", required=True, metavar="ADC.json")
    common.add_samples_output_argument(correct)
    correct.add_argument(
        "--zone",
        type=common.whole,
        metavar="Z",
        help="the signal's Nyquist zone (default: the calibration's)",
    )
    correct.add_argument(
        "--taps",
        type=common.whole,
        default=calibration.TAPS,
        metavar="N",
        help="odd (default: %(default)s)",
    )
    correct.add_argument(
        "--bandwidth",
        type=common.number,
        metavar="FRACTION",
        help="of the zone to correct (default: 0.94, or 0.88 above zone 1)",
    )
    for action in (calibrate, correct):
        common.add_recording_arguments(action)
        common.add_json_argument(action)


def _notes(found: Calibration, zone: int) -> dict[str, Any]:
    errors = {
        rail: {
            fault: [value if math.isfinite(value) else None for value in values]
            for fault, values in faults.items()
        }
        for rail, faults in found.standard_errors.items()
    }
    captures = [
        {
            "file": Path(capture.name).name,
            "rail": capture.rail,
            "frequency": capture.before["frequency"],
            **{
                side: {key: quality[key] for key in _QUALITY}
                for side, quality in (("before", capture.before), ("after", capture.after))
            },
        }
        for capture in found.captures
    ]
    return {"zone": zone, "standard_errors": errors, "captures": captures}


def _print_faults(found: Calibration) -> None:
    def cell(rail: str, fault: str, lane: int) -> str:
        value, errors = found.adc.to_dict()[rail][fault][lane], found.standard_errors[rail].get(
            fault
        )
        if errors and math.isinf(errors[lane]):
            return "unknown"
        return f"{value:+.3e}" + (f" +- {errors[lane]:.1e}" if errors else "")

    both = len(found.standard_errors) > 1
    common.print_table(
        ["lane", "gain", "skew (samples)", "offset"],
        [
            [f"{rail.upper() * both}{lane}", *(cell(rail, fault, lane) for fault in FAULTS)]
            for rail in found.standard_errors
            for lane in range(found.adc.lanes)
        ],
    )
    if found.captures:
        print("\nBefore and after correction:")
        common.print_table(
            ["capture", "tone / fs", *_QUALITY.values()],
            [
                [
                    Path(capture.name).name + f" {capture.rail.upper()}" * both,
                    f"{capture.before['frequency']:.6f}",
                    *(f"{capture.before[key]:.2f} > {capture.after[key]:.2f}" for key in _QUALITY),
                ]
                for capture in found.captures
            ],
        )


def _calibrate(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    if arguments.blind and (arguments.plot or arguments.zone != 1):
        raise ValueError("--plot and --zone are for a test tone, not for --blind")
    if not 1 <= arguments.lanes <= 64:
        raise ValueError(f"--lanes must be from 1 to 64, not {arguments.lanes}")
    recordings = [
        common.recording_from(path, arguments, lanes=arguments.lanes) for path in arguments.files
    ]
    if len({recording.is_complex for recording in recordings}) > 1:
        raise ValueError("some of the captures are real and some complex")
    if arguments.blind:
        found = calibration.calibrate_blind(recordings, arguments.lanes)
    else:
        found = calibration.calibrate_with_tone(recordings, arguments.lanes, arguments.zone)
    notes = _notes(found, arguments.zone)
    if arguments.output:
        save_adc(arguments.output, found.adc, **notes)
    if arguments.plot:
        plotting.save_figure(
            calibration.draw_spectra(found.captures[0], arguments.lanes), arguments.plot
        )
    if arguments.json:
        common.print_json({**found.adc.to_dict(), **notes})
    else:
        _print_faults(found)


def _correct(arguments: argparse.Namespace) -> None:
    adc, zone = load_adc_with_zone(arguments.adc)
    recording = common.recording_from(arguments.file, arguments, lanes=adc.lanes)
    with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
        pieces = calibration.correct(
            streams.reporting(recording.pieces(streams.PIECE), bar.update),
            adc,
            not recording.is_complex,
            zone if arguments.zone is None else arguments.zone,
            arguments.taps,
            arguments.bandwidth,
        )
        text = f"{recording.paths[0].name}, with converter mismatch removed"
        common.write_recording(arguments, pieces, recording, text)
