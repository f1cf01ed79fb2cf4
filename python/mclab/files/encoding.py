"""Turns samples into the values that an output file stores."""

import warnings
from typing import Optional

import numpy as np

from . import datatypes
from .recording import Recording


class Encoder:
    """Stores samples that are in the units of the recording `like`.

    `datatype` is a SigMF name, "same" for that of `like`, or None for 32-bit floats. Floats keep
    the input's units, such as codes, unless `full_scale_units` makes full scale 1. Integers map
    full scale to full scale. `is_complex` is for an output that differs from `like` in that.
    """

    def __init__(
        self,
        like: Recording,
        datatype: Optional[str] = None,
        full_scale_units: bool = False,
        is_complex: Optional[bool] = None,
    ) -> None:
        self.is_complex = like.is_complex if is_complex is None else is_complex
        same = datatype == "same"
        if same and not like.datatype:
            raise ValueError("the input has no datatype to keep; name one, such as ci16_le")
        self.dtype, named_complex = datatypes.parse_datatype(
            (like.datatype if same else datatype) or "f32"
        )
        self.datatype = str(datatypes.name_of(self.dtype, self.is_complex))
        if datatype and not same and named_complex != self.is_complex:
            kind = "complex" if self.is_complex else "real"
            raise ValueError(f"the output is {kind}, so its datatype must be {self.datatype}")

        self.full_scale = like.full_scale  # in the stored values
        self.scale, self._shift = 1.0, 0.0  # stored = scale * sample + shift
        keeps_codes = self.dtype.kind != "f" and same and not like.full_scale
        self._guesses_scale = False
        if not keeps_codes and (full_scale_units or self.dtype.kind != "f"):
            self._guesses_scale = not like.full_scale
            self.full_scale = datatypes.full_scale_of(self.dtype)
            self.scale = self.full_scale / (like.full_scale or 1)
            self._shift = self.full_scale * (self.dtype.kind == "u")
            self._shift -= 0 if self.is_complex else like.zero * self.scale
        self.not_finite = self.clipped = 0  # values so far
        self._peak = 0.0  # kept only if full scale is a guess

    def encode(self, samples: np.ndarray) -> np.ndarray:
        """An array of any shape as stored, with I and Q side by side along the last axis."""
        with np.errstate(over="ignore", invalid="ignore"):
            values: np.ndarray = np.asarray(
                samples, np.complex64 if self.is_complex else np.float32
            )
            values = np.ascontiguousarray(values).view(np.float32)
            finite = np.isfinite(values)
            if not finite.all():
                self.not_finite += finite.size - np.count_nonzero(finite)
            if self._guesses_scale:
                self._peak = max(self._peak, float(np.max(np.abs(values), where=finite, initial=0)))
            if self.dtype.itemsize == 4 and self.dtype.kind != "f":
                values = values.astype(float)  # a float32 cannot hold the largest code
            if self.scale != 1 or self._shift:
                values = values * self.scale + self._shift
            if self.dtype.kind != "f":
                limits = np.iinfo(self.dtype)
                rounded = np.rint(np.where(finite, values, self._shift))
                values = np.clip(rounded, limits.min, limits.max)
                self.clipped += np.count_nonzero(values != rounded)
        return values.astype(self.dtype, copy=False)

    def warn(self, name: object) -> None:
        """Warns of what the output `name` has lost, or should not hold."""
        if self.not_finite:
            fate = "" if self.dtype.kind == "f" else ", and were written as silence"
            warnings.warn(f"{name}: {self.not_finite:,} values are not finite{fate}")
        if self._peak > 1:
            warnings.warn(
                f"{name}: the input states no full scale, so 1 was taken, but it reaches "
                f"{self._peak:.3g}; give --input-full-scale"
            )
        if self.clipped:
            warnings.warn(
                f"{name}: {self.clipped:,} values were clipped to the range of {self.datatype}"
            )
