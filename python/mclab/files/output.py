"""Writes a stream of samples, in the kind of file that the name asks for."""

import dataclasses
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, Optional

import numpy as np

from . import datatypes, guard, sigmf
from .atomic import replacing
from .encoding import Encoder
from .recording import Recording

# Raw samples under one of these names would pass for something else.
_NOT_WRITTEN = (".wav", ".csv", ".txt", ".mat", sigmf.ARCHIVE, sigmf.COLLECTION)


def _write_numpy_header(file: BinaryIO, encoder: Encoder, length: int) -> None:
    """NumPy pads it to 128 bytes whatever the length, so it can be written again in place."""
    descr, shape = encoder.dtype.str, [length]
    if encoder.is_complex and encoder.dtype.kind == "f":
        descr = f"{descr[0]}c{2 * encoder.dtype.itemsize}"
    elif encoder.is_complex:
        shape.append(2)
    np.lib.format.write_array_header_1_0(
        file, {"descr": descr, "fortran_order": False, "shape": tuple(shape)}
    )


def _write_plain(path: Path, pieces: Iterable[np.ndarray], expected: int, encoder: Encoder) -> int:
    suffix, length = path.suffix.lower(), 0
    if suffix in _NOT_WRITTEN:
        raise ValueError(
            f"{path}: name the output .sigmf-data, .npy, or for raw floats .f32 or .cf32"
        )
    if (named := datatypes.standard_name(suffix[1:])) not in (None, encoder.datatype):
        warnings.warn(
            f"{path} will hold {encoder.datatype}, though its name says {named}; "
            "rename it, or see --output-format"
        )
    with replacing(path) as file:
        if suffix == ".npy":
            _write_numpy_header(file, encoder, expected)
        for piece in pieces:
            file.write(encoder.encode(piece).data)
            length += len(piece)
        if suffix == ".npy" and length != expected:
            file.seek(0)
            _write_numpy_header(file, encoder, length)
    return length


def write_samples(
    path: Path,
    pieces: Iterable[np.ndarray],
    like: Recording,
    description: str,
    encoder: Optional[Encoder] = None,
) -> int:
    """Writes SigMF or NumPy by the suffix, else raw values, and returns how many samples. `like`
    gives the metadata, and `description` says what was done. The default is 32-bit floats."""
    encoder = encoder or Encoder(like)
    is_sigmf = path.suffix.lower() in (sigmf.META, sigmf.DATA)
    outputs = [path.with_suffix(sigmf.META), path.with_suffix(sigmf.DATA)] if is_sigmf else [path]
    like.check_not_among(outputs)
    for output in outputs:
        guard.check_output(output)
    if is_sigmf:
        length = 0
        with sigmf.writing(path.parent) as writer:
            writer.append(path.stem, encoder.encode(np.empty(0)))
            for piece in pieces:
                writer.append(path.stem, encoder.encode(piece))
                length += len(piece)
            written = dataclasses.replace(like, length=length)
            writer.describe(path.stem, sigmf.describe(written, description, encoder))
    else:
        length = _write_plain(path, pieces, like.length, encoder)
    encoder.warn(path)
    return length
