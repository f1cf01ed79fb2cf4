"""The files of GNU Radio's File Meta Sink: segments of samples, each under a header.

The headers stand among the samples, or if detached in a file of their own that ends in .hdr.
"""

import datetime
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Optional

import numpy as np

from ..recording import Capture
from .stored import Request, Stored, rows_in_file

_FIXED_BYTES = 149  # of a header; the stream's other tags follow
_MOST_EXTRA_BYTES = 1 << 20
_TYPES = ["i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8"]  # by gr_file_types
_YEAR_2001 = 10**9  # earlier times count from the radio's start, not from 1970


@dataclass
class _Segment:
    form: tuple[np.dtype, bool, int, float]  # the type, whether complex, an item's bytes, the rate
    time: tuple[int, float]  # whole seconds, and the rest
    frequency: Optional[float]
    offset: int
    size: int


def _is_header(head: bytes) -> bool:
    fixed = head[:_FIXED_BYTES]
    return fixed[:1] in (b"\x07", b"\x09") and b"\0\x07rx_rate" in fixed and b"\0\4strt" in fixed


def _detached(path: Path) -> Optional[Path]:
    headers = Path(f"{path}.hdr")
    if len(headers.name) < 256 and headers.is_file():
        with open(headers, "rb") as file:
            return headers if _is_header(file.read(_FIXED_BYTES)) else None
    return None


def recognises(path: Path, head: bytes) -> bool:
    """True for a file that starts with a header, or has its headers beside it."""
    return _is_header(head) or bool(_detached(path))


def _next_segment(file: BinaryIO) -> Optional[_Segment]:
    """Reads one header. None if there is none, or only a part of one."""
    import pmt

    fixed = file.read(_FIXED_BYTES)
    if len(fixed) < _FIXED_BYTES or not _is_header(fixed):
        return None
    fields = pmt.to_python(pmt.deserialize_str(fixed))
    if not 0 <= fields["strt"] - _FIXED_BYTES <= _MOST_EXTRA_BYTES:
        return None
    extra = file.read(fields["strt"] - _FIXED_BYTES)
    frequency = None
    if b"rx_freq" in extra:
        value = pmt.dict_ref(pmt.deserialize_str(extra), pmt.intern("rx_freq"), pmt.PMT_NIL)
        frequency = pmt.to_double(value) if pmt.is_real(value) or pmt.is_integer(value) else None
    form = np.dtype(_TYPES[fields["type"]]), fields["cplx"], fields["size"], fields["rx_rate"]
    return _Segment(form, fields["rx_time"], frequency, file.tell(), fields["bytes"])


def _segments(headers: Path, data: Path) -> Iterator[_Segment]:
    """The sink writes a segment's size when it ends, so that of a killed recording says zero."""
    end, place = data.stat().st_size, 0
    with open(headers, "rb") as file:
        segment = _next_segment(file)
        while segment:
            if headers == data:
                file.seek(min(segment.offset + segment.size, end))
            else:
                segment.offset = place
            place = segment.offset + segment.size
            following = _next_segment(file)
            if not following and place != end:
                if place > end:
                    warnings.warn(f"{data} is cut short: {place - end:,} bytes are missing")
                elif segment.size and headers == data:
                    warnings.warn(f"{data}: the header at byte {place:,} is damaged; reading to it")
                    end = place
                else:
                    warnings.warn(f"{data} was not finished; reading to its end")
                place = end
            segment.size = min(place, end) - segment.offset
            if segment.size > 0:
                yield segment
            segment = following


def _captures(segments: list[_Segment]) -> Iterator[Capture]:
    """One for the start, and one wherever the time jumps or the frequency changes."""
    _, _, item_bytes, rate = segments[0].form
    start, lost, last = 0, 0, None
    for segment in segments:
        seconds, rest = segment.time
        jump = 0
        if last:
            elapsed = (seconds - last.time[0]) + (rest - last.time[1])
            jump = round(elapsed * rate - last.size // item_bytes)
            lost += jump if jump >= 0 else 1  # a clock that was set back hides how many
        if not last or jump or segment.frequency != last.frequency:
            time = None
            if _YEAR_2001 < seconds < 100 * _YEAR_2001:
                moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=seconds + rest)
                time = moment.isoformat() + "Z"
            yield Capture(start, segment.frequency, time, start + lost if lost else None)
        start, last = start + segment.size // item_bytes, segment


def read(path: Path, request: Request) -> Stored:
    """`path` is the samples, or their detached headers. The items of a vector are channels."""
    is_headers = path.suffix == ".hdr" and path.with_suffix("").is_file()
    data = path.with_suffix("") if is_headers else path
    with open(data, "rb") as file:
        headers = data if _is_header(file.read(_FIXED_BYTES)) else _detached(data) or path
    if headers == data and path.suffix == ".hdr":
        raise ValueError(f"{path}: its data file {path.stem} is missing")
    try:
        segments = list(_segments(headers, data))
        if not segments:
            raise ValueError("there are no samples under it")
        dtype, is_complex, item_bytes, rate = segments[0].form
        channels, spare = divmod(item_bytes, dtype.itemsize * (1 + is_complex))
        if channels < 1 or spare:
            raise ValueError(f"an item of {item_bytes} bytes does not fit its type")
        captures = list(_captures(segments))
    except (RuntimeError, LookupError, TypeError, ValueError, ArithmeticError) as error:
        raise ValueError(f"{headers}: its GNU Radio header cannot be used: {error}") from None
    if any(segment.form != segments[0].form for segment in segments):
        raise ValueError(f"{path} changes its sample rate or type part of the way through")
    spans = [(segment.offset, segment.size) for segment in segments]
    rows = rows_in_file(data, dtype, item_bytes // dtype.itemsize, spans)
    facts = {"paths": list(dict.fromkeys([data, headers])), "sample_rate": rate}
    facts["captures"] = captures
    return Stored("GNU Radio metadata", dtype, is_complex, channels, *rows, facts)
