"""Arguments and output that the subcommands share."""

import argparse
import inspect
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np
from tqdm import tqdm

from ..files.encoding import Encoder
from ..files.output import write_samples
from ..files.recording import FROM_NAME, Recording
from ..files.samples import open_recording
from ..files.text import parse_number


def number(text: str) -> float:
    """An argument that is a finite number, such as 0.5, 250k or 2.4G."""
    try:
        return parse_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def whole(text: str) -> int:
    """Takes 1e6 and 1M too."""
    value = int(text) if text.isdecimal() else number(text)
    if value != int(value) or not 0 <= value < 2**63:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to 2^63 - 1")
    return int(value)


def whole_list(text: str) -> list[int]:
    """An argument such as 1,2,5."""
    return [whole(item) for item in text.split(",")]


def add_action(
    actions: Any, name: str, summary: str, run: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    """For a command with commands of its own."""
    parser: argparse.ArgumentParser = actions.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + "."
    )
    parser.set_defaults(run=run)
    return parser


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    """Adds --json."""
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def add_workers_argument(parser: argparse.ArgumentParser) -> None:
    """Adds --workers, which is None for all cores."""
    parser.add_argument("--workers", type=whole, metavar="N", help="threads (default: all cores)")


def add_encoding_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that `encoder_from` reads."""
    group = parser.add_argument_group("the samples written")
    group.add_argument(
        "--output-format",
        metavar="TYPE",
        help="a datatype such as ci16_le, or 'same' for the input's (default: 32-bit floats)",
    )
    group.add_argument(
        "--full-scale-units",
        action="store_true",
        help="write floats in which full scale is 1 (default: the input's units, such as codes)",
    )


def add_samples_output_argument(parser: argparse.ArgumentParser) -> None:
    """Adds -o and the flags that `write_recording` reads."""
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help=".sigmf-data or .npy; any other name gets raw samples",
    )
    add_encoding_arguments(parser)


def _column_list(text: str) -> list[Union[int, str]]:
    return [int(item) if item.strip().isdecimal() else item.strip() for item in text.split(",")]


def add_recording_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that `recording_from` reads."""
    add = parser.add_argument_group(
        "reading the file", "Each overrides what the file's header, suffix or name says."
    ).add_argument
    add("--format", metavar="TYPE", help="raw samples of this type, such as cf32, cs16 or ru8")
    add("--sample-rate", type=number, metavar="HZ", help="such as 250k or 20e6")
    add("--center-frequency", type=number, metavar="HZ", help="what the radio was tuned to")
    add(
        "--column",
        type=_column_list,
        default=[],
        metavar="N[,N]",
        help="the channel or column to read, or those of I and Q: by name, or counted from 1",
    )
    add(
        "--lane-columns",
        action="store_true",
        help="the columns hold one stream, row by row, as with a column for each lane",
    )
    add(
        "--variable",
        "--recording",
        dest="part",
        metavar="NAME",
        help="the variable of a MATLAB file, or the recording of a SigMF archive or collection",
    )
    add("--header-bytes", type=whole, metavar="N", help="skip these at the start of a raw file")
    add("--interleaved", type=whole, metavar="N", help="channels that take turns in a raw file")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark of a text file")
    add("--hex", action="store_true", help="a text file's numbers are hexadecimal")
    add(
        "--signed-bits",
        type=whole,
        metavar="N",
        help="the codes are N-bit two's complement, stored unsigned; 0 leaves them as they are",
    )
    add("--input-full-scale", type=number, metavar="X", help="of I or Q, in the file's units")
    add("--ignore-checksum", action="store_true", help="do not check SigMF's core:sha512")


def recording_from(
    path: str,
    arguments: argparse.Namespace,
    needs_rate: bool = False,
    needs_iq: bool = False,
    lanes: int = 0,
) -> Recording:
    """Opens the recording `path` as the flags say, and tells stderr what it had to assume.

    One error asks for all that the command needs and the file does not give. `needs_iq` makes two
    columns I and Q, and `lanes` lets that many be tried as the lanes of a converter.
    """
    recording = open_recording(
        path,
        arguments.format,
        arguments.sample_rate,
        arguments.column,
        arguments.decimal,
        center_frequency=arguments.center_frequency,
        full_scale=arguments.input_full_scale,
        lane_columns=arguments.lane_columns,
        part=arguments.part,
        header_bytes=arguments.header_bytes,
        interleaved=arguments.interleaved,
        hexadecimal=arguments.hex,
        signed_bits=arguments.signed_bits,
        checksum=not arguments.ignore_checksum,
        needs_rate=needs_rate,
        needs_iq=needs_iq,
        lanes=lanes,
    )
    if recording.assumed:
        text = ", ".join(recording.assumed.values())
        text = text.replace(FROM_NAME, "", text.count(FROM_NAME) - 1)  # once is enough
        print(f"mclab: {path}: assuming {text}", file=sys.stderr)
    return recording


def encoder_from(
    arguments: argparse.Namespace, like: Recording, is_complex: Optional[bool] = None
) -> Encoder:
    """Stores samples that are in the units of `like` as the flags say."""
    return Encoder(like, arguments.output_format, arguments.full_scale_units, is_complex)


def write_recording(
    arguments: argparse.Namespace, pieces: Iterable[np.ndarray], like: Recording, text: str
) -> None:
    """Writes any number of samples to -o, and reports it. They keep the metadata of `like`, and
    `text` says what was done to them."""
    encoder = encoder_from(arguments, like)
    length = write_samples(arguments.output, pieces, like, text, encoder)
    if arguments.json:
        print_json(
            {
                "path": str(arguments.output),
                "samples": length,
                "datatype": encoder.datatype,
                "full_scale": encoder.full_scale,
            }
        )
    else:
        say = tqdm.write if sys.stderr.isatty() else print  # a progress bar may be on the screen
        say(f"Wrote {length:,} samples of {encoder.datatype} to {arguments.output}.")


def progress_bar(total: Optional[float], unit: str, **options: Any) -> tqdm:
    """Appears at once on a terminal. Elsewhere it waits, so that short runs leave clean logs."""
    if not sys.stderr.isatty():
        # tqdm before 4.58 cannot wait, so there it stays away.
        can_wait = "delay" in inspect.signature(tqdm.__init__).parameters
        options.update({"delay": 5, "mininterval": 5} if can_wait else {"disable": True})
    return tqdm(total=total, unit=unit, leave=False, **options)


def print_json(document: Any) -> None:
    """Prints `document` indented. NaN and infinity are refused."""
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Prints the rows under the header, with each column aligned to the right."""
    cells = [[str(cell) for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells)]
    for row in cells:
        print("  ".join(cell.rjust(width) for cell, width in zip(row, widths)).rstrip())
