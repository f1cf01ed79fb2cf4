"""mclab analyze: say what is wrong with a received OFDM signal, and what each fault costs."""

import argparse
import os
import textwrap
from pathlib import Path

from ..analysis import advice, limits
from ..analysis.description import load_signal
from ..analysis.findings import Report
from ..analysis.running import Analysis, NoFrames, analyze
from ..files import guard, plotting
from ..files.output import write_samples
from ..files.recording import Recording
from ..recordings import streams
from . import common, rx

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    rx.add_frame_arguments(parser)
    add = parser.add_argument
    add("--signal", metavar="SIGNAL.toml", help="any other OFDM signal; ofdm_tx is GNU Radio's")
    add(
        "--offset",
        type=common.number,
        default=0.0,
        metavar="HZ",
        help="how far it lies above the centre",
    )
    add("--swap-iq", action="store_true", help="exchange I and Q first")
    add(
        "--depth",
        type=common.whole,
        default=1 << 17,
        metavar="N",
        help="fit about so many samples, spread over the recording (default: 131072)",
    )
    common.add_json_argument(parser)
    add = parser.add_argument_group("files to write").add_argument
    add("--report", type=Path, metavar="PAGE.html", help="one page with the tables and the plots")
    add("--plot", metavar="FILE", help="a picture of the main plots")
    add("--twin", type=Path, metavar="TWIN.toml", help="the measured radio, for mclab ber")
    add(
        "--correct",
        type=Path,
        metavar="OUT",
        help="the recording without the receiver's own faults",
    )
    add(
        "--sender",
        type=common.whole,
        default=1,
        metavar="N",
        help="whose findings the last three use, counted as listed (default: 1)",
    )
    common.add_encoding_arguments(parser)
    common.add_recording_arguments(parser)


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Before the long work."""
    seen: dict[str, str] = {}
    for name in ("report", "plot", "twin", "correct"):
        if path := getattr(arguments, name):
            guard.check_output(path)
            if not Path(path).parent.is_dir():
                raise ValueError(f"{path}: there is no folder {Path(path).parent}")
            if seen.setdefault(os.path.realpath(path), name) != name:
                raise ValueError(
                    f"--{name} and --{seen[os.path.realpath(path)]} name the same file"
                )
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    if arguments.correct and (arguments.offset or arguments.swap_iq):
        raise ValueError(
            "--correct needs the samples as the receiver gave them: no --offset or --swap-iq"
        )


def _print_wrapped(text: str) -> None:
    print(textwrap.fill(text, _WIDTH))


def _print_sender(sender: Report) -> None:
    print(advice.heading(sender), end="\n\n")
    print(f"{'cause':26}{'level (dB)':>13}{'share':>7}{'EVM if mended':>15}  measured")
    rows = advice.ranked(sender)
    for row in rows:
        level = f"{row.level_db:.1f} +- {max(row.uncertainty_db, 0.1):.1f}"
        print(f"{row.title:26}{level:>13}{row.share:7.0%}{row.mended_evm_db:15.1f}  {row.measured}")
    print()
    for row in rows:
        print(f"{row.title:26}{row.advice}")
    for text in sender["cautions"]:
        print()
        _print_wrapped(f"Caution: {text}")
    print()
    for name, value in advice.readings(sender):
        print(f"{name:26}{value}")
    if checks := sender.get("limits"):
        print(f"\n{'802.11a/g':30}{'measured':>12}{'limit':>7}")
        for it in checks:
            print(
                "{name:30}{value:8.1f} {unit:3}{limit:7}  {verdict}  {note}".format(**it).rstrip()
            )
        _print_wrapped(limits.CAUTION)


def _write_files(arguments: argparse.Namespace, found: Analysis, recording: Recording) -> list[str]:
    """Returns a line about each."""
    rank, done = arguments.sender - 1, []
    if not 0 <= rank < len(found["senders"]):
        raise ValueError(f"--sender must be from 1 to {len(found['senders'])}, the senders found")
    sender = found["senders"][rank]
    if arguments.correct:
        pieces = found.corrected_pieces(recording.pieces(streams.PIECE), rank)
        text = "The receiver's IQ imbalance, DC and interleaving were removed by mclab analyze."
        write_samples(
            arguments.correct, pieces, recording, text, common.encoder_from(arguments, recording)
        )
        done.append(
            f"Wrote {arguments.correct}, whose EVM should be {sender['corrected_evm_db']:.1f} dB."
        )
    if arguments.twin:
        found.write_twin(arguments.twin, rank)
        done.append(f"Wrote {arguments.twin}, for mclab ber.")
    if arguments.report:
        found.write_report(arguments.report, Path(arguments.file).name)
        done.append(f"Wrote {arguments.report}.")
    if arguments.plot:
        from ..analysis.drawing import draw

        plotting.save_figure(draw(sender, found.series[rank], brief=True), arguments.plot)
    return done


def run(arguments: argparse.Namespace) -> None:
    described = arguments.signal and load_signal(arguments.signal)
    recording = common.recording_from(arguments.file, arguments, needs_iq=True)
    signal, rate = (
        (described, arguments.frame_rate) if described else rx.frame_from(arguments, recording)
    )
    _check_outputs(arguments)
    try:
        with common.progress_bar(recording.length, "S", unit_scale=True) as bar:
            found = analyze(
                recording,
                signal,
                frame_rate=rate,
                offset=arguments.offset,
                swap_iq=arguments.swap_iq,
                depth=arguments.depth,
                progress=bar.update,
            )
    except NoFrames as error:
        hint = (
            "check the known symbols and the sample rate" if described else "mclab rx may say why"
        )
        raise ValueError(f"{arguments.file}: {error}; {hint}") from None
    done = _write_files(arguments, found, recording)
    if arguments.json:
        return common.print_json(found)
    for number, sender in enumerate(found["senders"], 1):
        print("\n" * (number > 1) + f"{number}. " * (len(found["senders"]) > 1), end="")
        _print_sender(sender)
    if done:
        print("", *done, sep="\n")
