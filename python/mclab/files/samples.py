"""Opens a sample file of any kind: finds its format, then picks the samples out of it."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Optional, Union

from . import guard
from .formats import arrays, columns as choosing, gnuradio_meta, raw, sigmf_bundle, sigmf_pair
from .formats import text_table, wav
from .formats.stored import Question, Request, Stored
from .recording import Recording
from .text import AnyPath

_HEAD_BYTES = 4096
Reader = Callable[[Path, Request], Stored]

# Formats that are known by their first bytes: the name, the test and the reader.
_HEADERS: list[tuple[str, Callable[[Path, bytes], bool], Reader]] = [
    ("WAV", wav.recognises, wav.read),
    ("NumPy", arrays.is_numpy, arrays.read_numpy),
    ("MATLAB", arrays.is_matlab, arrays.read_matlab),
    ("archive", sigmf_bundle.recognises, sigmf_bundle.read),
    ("GNU Radio", gnuradio_meta.recognises, gnuradio_meta.read),
]
# Formats that we know and cannot read. Read as raw samples, they would give nonsense.
_UNREADABLE = {
    b"TDSm": "a LabVIEW TDMS file; save it as .lvm or CSV",
    b"BLUE": "a Midas BLUE file; convert it to SigMF",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
}


def _read(path: Path, request: Request) -> Stored:
    """A header counts for more than the name, and a flag for more than either."""
    meta = sigmf_pair.meta_path(path)
    if meta and not (request.datatype and path.suffix.lower() == sigmf_pair.DATA):
        return sigmf_pair.read(meta, request)
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    with open(path, "rb") as file:
        head = file.read(_HEAD_BYTES)
    for name, recognises, read in _HEADERS:
        if not recognises(path, head):
            continue
        if not request.datatype:
            return read(path, request)
        if request.header_bytes is None:
            warnings.warn(f"{path}: --format sets its {name} header aside; try without it")
        break
    if not request.datatype:
        if head[:4] in _UNREADABLE:
            raise ValueError(f"{path} is {_UNREADABLE[head[:4]]}")
        if not raw.recognises(path, head) and text_table.recognises(path, head):
            return text_table.read(path, request)
    return raw.read(path, request)


def _check_flags_apply(path: Path, stored: Stored, request: Request) -> None:
    for flag, value, kinds in (
        ("--header-bytes", request.header_bytes, raw.KINDS),
        ("--interleaved", request.interleaved, raw.KINDS),
        ("--hex", request.hexadecimal, text_table.KINDS),
        ("--variable or --recording", request.part, arrays.KINDS + sigmf_bundle.KINDS),
    ):
        if value and stored.kind not in kinds:
            raise ValueError(f"{flag} has no effect on {path}, which is {stored.kind}")


def _open(path: Path, request: Request) -> Recording:
    """Gathers the questions, so that the user can answer them all in one more try."""
    questions = []
    try:
        stored = _read(path, request)
        _check_flags_apply(path, stored, request)
        if stored.n_rows == 0:
            raise ValueError(f"{path} holds no samples")
        recording = choosing.pick_samples(path, stored, request)
        has_rate = recording.sample_rate is not None
    except Question as question:
        questions, has_rate = [str(question)], question.has_rate
    if request.needs_rate and request.sample_rate is None and not has_rate:
        subject = "it also" if questions else path
        questions.append(f"{subject} states no sample rate; give one with --sample-rate")
    if questions:
        raise ValueError("; ".join(questions))
    return recording


def open_recording(
    path: AnyPath,
    datatype: Optional[str] = None,
    sample_rate: Optional[float] = None,
    columns: Sequence[Union[int, str]] = (),
    decimal: Optional[str] = None,
    **options: Any,
) -> Recording:
    """`datatype` makes the file raw, and `sample_rate` overrides the file's own. `columns` picks a
    channel, or I and Q, by name or counted from 1. `decimal` settles what a comma means in text.
    `options` are the other fields of `formats.stored.Request`. The result's `assumed` holds what
    was taken from the file's name or from the samples themselves."""
    request = Request(datatype, sample_rate, columns, decimal, **options)
    recording = _open(Path(path), request)
    for part in recording.paths:
        guard.note_input(part)
    if sample_rate is not None:
        recording.sample_rate = sample_rate
        recording.assumed.pop("rate", None)
    if request.center_frequency is not None:
        recording.assumed.pop("frequency", None)
        recording.retune(request.center_frequency)
    if request.full_scale is not None:
        if not 1e-30 <= request.full_scale <= 1e30:
            raise ValueError(f"full scale must be from 1e-30 to 1e30, not {request.full_scale}")
        recording.full_scale = request.full_scale
    if recording.sample_rate is not None and not 0 < recording.sample_rate <= 1e13:
        raise ValueError(
            f"the sample rate must be above 0 and at most 1e13, not {recording.sample_rate}"
        )
    return recording
