"""SigMF's names for the types of samples, and what radio programs call them."""

import re
from typing import Optional

import numpy as np

_ALIASES = {
    "cfile": "cf32",  # GNU Radio
    "fc32": "cf32",  # UHD
    "fc64": "cf64",
    "sc16": "ci16",
    "sc8": "ci8",
    "complex": "cf32",  # Universal Radio Hacker, which counts the bits of both rails
    "complex16u": "cu8",
    "complex16s": "ci8",
    "complex32u": "cu16",
    "complex32s": "ci16",
}


def standard_name(name: str) -> Optional[str]:
    """SigMF's name for a type such as cs16, fc32 or u8, or None if it is none. Without `_be` it is
    little-endian, and without `c` it is real."""
    name = name.strip().lower()
    match = re.fullmatch(r"([cr]?)(f32|f64|[isu](?:8|16|32))(_le|_be)?", _ALIASES.get(name, name))
    if not match:
        return None
    kind, value, order = match.groups()
    return (kind or "r") + value.replace("s", "i") + ("" if value[1:] == "8" else order or "_le")


def parse_datatype(name: str) -> tuple[np.dtype, bool]:
    """A datatype's name, as the type of one value and whether a sample is complex."""
    standard = standard_name(name)
    if not standard:
        raise ValueError(f"{name!r} is not a SigMF datatype, such as cf32_le, ci16_le or ru8")
    value, _, order = standard[1:].partition("_")
    dtype = np.dtype(f"{'>' if order == 'be' else '<'}{value[0]}{int(value[1:]) // 8}")
    return dtype, standard[0] == "c"


def name_of(dtype: np.dtype, is_complex: bool) -> Optional[str]:
    """The reverse of `parse_datatype`. None for a type that SigMF lacks."""
    order = "_be" if dtype.str[0] == ">" else "_le"
    return standard_name(f"{'c' if is_complex else 'r'}{dtype.kind}{8 * dtype.itemsize}{order}")


def full_scale_of(dtype: np.dtype) -> float:
    """What SigMF's readers take as 1."""
    return 1.0 if dtype.kind == "f" else 2.0 ** (8 * dtype.itemsize - 1)
