"""Raw samples: described by flags, by the file's name, or by a DADA header of keys and values."""

import re
import warnings
from pathlib import Path
from typing import Any, Optional

import numpy as np

from .. import datatypes
from ..recording import FROM_NAME, Capture
from ..text import parse_number, with_prefix
from .stored import Question, Request, Stored, rows_in_file

KINDS = ("raw", "DADA")
_MOST_CHANNELS = 1 << 16
_HEAD_BYTES = 1 << 16
_GQRX = re.compile(r"gqrx_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)_(\d+)_(\d+)_fc")
_QUANTITY = re.compile(r"(?<![^\W_])(?<!\d\.)(\d+(?:\.\d+)?[kmg]?)(hz|sps|)(?![^\W_])", re.I)
_DADA_KEY = re.compile(rb"^([A-Z_]+)[ \t]+([^\s#\0]+)", re.MULTILINE)
_DADA_TYPES = {8: "i1", 16: "<i2", 32: "<f4", -32: "<f4"}


def _named_datatype(path: Path) -> Optional[str]:
    return "cf32_le" if _GQRX.search(path.name) else datatypes.standard_name(path.suffix[1:])


def _named_tuning(path: Path) -> tuple[Optional[float], Optional[float]]:
    """The rate and the frequency in a name of gqrx's, or of rtl_433's such as g1_433.92M_250k.

    A lone 700k or 20MHz might be an offset or a bandwidth. It is believed only in a name that is
    clearly rtl_433's.
    """
    if match := _GQRX.search(path.name):
        return float(match[8]), float(match[7])
    found: dict[str, list[float]] = {"hz": [], "sps": [], "g": [], "m": [], "k": []}
    for digits, unit in _QUANTITY.findall(path.stem):
        found.get((unit or digits[-1]).lower(), []).append(parse_number(digits.upper()))
    is_rtl = path.suffix.lower() == ".cu8" or bool(re.match(r"g\d{3}_", path.name))
    frequencies = found["hz"] or found["m"] + found["g"]
    rates = found["sps"] or found["k"] * (is_rtl or bool(frequencies))
    rate = rates[0] if len(rates) == 1 and rates[0] else None
    return rate, frequencies[0] if len(frequencies) == 1 and (rate or is_rtl) else None


def _is_dada(head: bytes) -> bool:
    return {b"HDR_SIZE", b"NBIT"} <= dict(_DADA_KEY.findall(head[:4096])).keys()


def _text_header_bytes(head: bytes) -> int:
    """The length of any lines of words at the start, with the padding after them."""
    match = re.match(rb"([\t\r -~]*\n)+(\0{16,}| {16,})?", head)
    return match.end() if match and len(re.findall(rb"[A-Za-z]{3,}[ :=]", match[0])) > 1 else 0


def recognises(path: Path, head: bytes) -> bool:
    """True if the header or the name says that the file is raw. Lines of text outweigh a name."""
    is_text = b"\n" in head and re.fullmatch(rb"[\t\n\r -~]*", head)
    return _is_dada(head) or bool(_named_datatype(path) and not is_text)


def _stored(
    path: Path, kind: str, dtype: np.dtype, is_complex: bool, channels: int, skip: int
) -> Stored:
    size = path.stat().st_size
    if not 1 <= channels <= _MOST_CHANNELS:
        raise ValueError(f"{path}: there must be 1 to {_MOST_CHANNELS} channels, not {channels}")
    if not 0 <= skip <= size:
        raise ValueError(f"{path} has {size} bytes, so its header cannot have {skip}")
    rows = rows_in_file(path, dtype, channels * (1 + is_complex), [(skip, size - skip)])
    return Stored(kind, dtype, is_complex, channels, *rows)


def _read_dada(path: Path, head: bytes, request: Request) -> Stored:
    """The format of radio telescopes' recorders. Its channels are polarisations or bands."""
    keys = dict(_DADA_KEY.findall(head.split(b"\0")[0]))

    def value(key: str, default: float) -> float:
        try:
            return parse_number(keys[key.encode()].decode()) if key.encode() in keys else default
        except ValueError:
            raise ValueError(f"{path}: the {key} of its DADA header is not a number") from None

    bits = int(value("NBIT", 8))
    if request.datatype:
        dtype, is_complex = datatypes.parse_datatype(request.datatype)
    elif bits in _DADA_TYPES and keys.get(b"ORDER", b"T").startswith(b"T"):
        dtype, is_complex = np.dtype(_DADA_TYPES[bits]), value("NDIM", 1) == 2
    else:
        raise ValueError(f"{path}: DADA is read only with 8, 16 or 32 bits, in the order of time")
    channels = request.interleaved or int(value("NPOL", 1)) * int(value("NCHAN", 1))
    skip = int(value("HDR_SIZE", 0)) if request.header_bytes is None else request.header_bytes
    stored = _stored(path, "DADA", dtype, is_complex, channels, skip)
    stored.usual = (0,)
    if step := value("TSAMP", 0):  # microseconds
        stored.facts["sample_rate"] = 1e6 / step
    if is_complex and value("NCHAN", 1) == 1 and (megahertz := value("FREQ", 0)):
        stored.facts["captures"] = [Capture(0, 1e6 * megahertz)]
    return stored


def read(path: Path, request: Request) -> Stored:
    """Asks for the datatype if nothing gives it."""
    with open(path, "rb") as file:
        head = file.read(_HEAD_BYTES)
    if _is_dada(head):
        return _read_dada(path, head, request)
    datatype = request.datatype or _named_datatype(path)
    rate, frequency = _named_tuning(path)
    header = _text_header_bytes(head) if request.header_bytes is None else 0
    skip_it = f"it begins with about {header} bytes of text, which --header-bytes skips"
    if not datatype:
        raise Question(
            f"{path} does not say what its samples are; for raw samples give --format, "
            f"such as {'cf32, cs16 or cu8' if request.needs_iq else 'cf32, cs16, cu8 or ri16'}"
            + f"; {skip_it}; if channels take turns, give --interleaved" * bool(header),
            rate is not None,
        )
    if header:
        warnings.warn(f"{path}: {skip_it}")
    channels = 1 if request.interleaved is None else request.interleaved
    dtype, is_complex = datatypes.parse_datatype(datatype)
    stored = _stored(path, "raw", dtype, is_complex, channels, request.header_bytes or 0)
    assumed: dict[str, Any] = {
        "format": not request.datatype and datatype,
        "rate": rate and with_prefix(rate, "S/s"),
        "frequency": frequency and with_prefix(frequency, "Hz"),
    }
    gqrx = _GQRX.search(path.name)
    time = "{}-{}-{}T{}:{}:{}Z".format(*gqrx.groups()) if gqrx else None
    stored.facts = {
        "sample_rate": rate,
        "captures": [Capture(0, frequency, time)],
        "assumed": {topic: text + FROM_NAME for topic, text in assumed.items() if text},
    }
    return stored
