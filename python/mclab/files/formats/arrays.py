"""Arrays that programs save: NumPy's, MATLAB's of any version, and plain HDF5."""

import contextlib
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Optional

import numpy as np

from ..recording import Capture
from ..text import unknown_name, with_prefix
from .columns import iq_order
from .stored import Question, Request, Stored, rows_in_file

KINDS = ("NumPy archive", "MATLAB", "MATLAB 7.3", "HDF5")  # those that hold named variables
_HDF5 = b"\x89HDF\r\n\x1a\n"
# The names of single numbers, in lower case and without underscores. Those with an x or an
# "input" are Keysight's, and "tinterval" is PicoScope's.
_RATES = ("fs", "samplerate", "samprate", "samplingrate", "samplingfrequency")
_STEPS = ("dt", "xdelta", "xinc", "tinterval", "sampleinterval")
_FREQUENCIES = ("fc", "centerfrequency", "centerfreq", "inputcenter")


def is_numpy(path: Path, head: bytes) -> bool:
    """An .npy file, or an .npz archive of them."""
    return head.startswith(b"\x93NUMPY") or (head.startswith(b"PK\3\4") and b".npy" in head[:300])


def is_matlab(path: Path, head: bytes) -> bool:
    """Version 4 has no mark, but starts with a small number."""
    is_old = path.suffix.lower() == ".mat" and b"\0\0" in head[:4]
    return bool(re.match(rb"MATLAB \d\.\d MAT", head)) or head.startswith(_HDF5) or is_old


@contextlib.contextmanager
def _refusing(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # a damaged file raises whatever its parser happens to meet
        raise ValueError(f"{path} is not a readable {kind} file: {error}") from None


def _value_type(array: Any) -> Optional[tuple[np.dtype, bool]]:
    """The type of one value and whether they pair up, or None if the array is not of numbers."""
    dtype = array.dtype
    if dtype.names == ("real", "imag"):  # as MATLAB 7.3 stores complex numbers
        return dtype["real"], True
    return (np.empty(0, dtype).real.dtype, dtype.kind == "c") if dtype.kind in "iufc" else None


def _from_array(path: Path, kind: str, array: Any) -> Stored:
    """`array` is NumPy's or HDF5's. Time runs along its longer side."""
    value_type = _value_type(array)
    if not value_type or array.ndim not in (1, 2):
        raise ValueError(
            f"{path} must hold numbers in one or two dimensions, "
            f"not {array.dtype} of shape {array.shape}"
        )
    dtype, is_complex = value_type
    is_wide = array.ndim == 2 and array.shape[0] < array.shape[1]
    n_rows, n_columns = (array.shape[::-1] if is_wide else (*array.shape, 1))[:2]
    if not array.size:
        raise ValueError(f"{path} holds no samples")
    width = n_columns * (1 + is_complex)

    def rows(step: int) -> Iterator[np.ndarray]:
        for first in range(0, n_rows, step):
            span = slice(first, first + step)
            with _refusing(path, kind):
                part = array[:, span].T if is_wide else array[span]
            yield np.array(part, order="C").view(dtype).reshape(-1, width)

    # NumPy's default integer and MATLAB's doubles hold codes of any width.
    is_typed = dtype.kind != "f" and dtype.itemsize <= 2
    stored = Stored(kind, dtype, is_complex, n_columns, n_rows, rows, is_typed=is_typed)
    if isinstance(array, np.memmap) and (array.T if is_wide else array).flags.c_contiguous:
        # Reading through the map would keep the whole file resident.
        _, stored.rows = rows_in_file(path, dtype, width, [(array.offset, array.nbytes)])
    return stored


def _tuning(variables: Mapping[str, Any]) -> dict[str, Any]:
    """The rate and frequency that single numbers give, or a vector of times."""
    facts: dict[str, Any] = {"assumed": {}}
    for name, array in variables.items():
        word = name.rpartition(".")[2].lower().replace("_", "")
        if array.dtype.kind not in "iuf":
            continue
        if array.size > 1 and _is_time(name) and "sample_rate" not in facts:
            times = np.ravel(array[()]).astype(float)
            word, value = "dt", (times[-1] - times[0]) / (len(times) - 1)
            value *= value != 1  # it counts samples
        else:
            value = float(np.ravel(array[()])[0]) if array.size == 1 else 0
        if not 0 < value < np.inf:
            continue
        if word in _RATES + _STEPS:
            rate = facts["sample_rate"] = value if word in _RATES else float(f"{1 / value:.12g}")
            facts["assumed"]["rate"] = f"{with_prefix(rate, 'S/s')} from {name}"
        elif word in _FREQUENCIES:
            facts["captures"] = [Capture(0, value)]
            facts["assumed"]["frequency"] = f"{with_prefix(value, 'Hz')} from {name}"
    return facts


def _is_time(name: str) -> bool:
    return name.rpartition(".")[2].lower() in ("t", "time")


def _from_variables(path: Path, kind: str, found: Mapping[str, Any], request: Request) -> Stored:
    """Takes the only long variable, or the only pair of I and Q. `--column` can name them too."""
    variables = {name: array for name, array in found.items() if _value_type(array)}
    facts = _tuning(variables)
    long = [name for name, array in variables.items() if array.size > 1 and not _is_time(name)]
    if not long:
        raise ValueError(f"{path} holds no array of numbers")
    longest = max(variables[name].size for name in long)
    names = [name for name in long if 16 * variables[name].size >= longest]  # not the settings
    if request.part is not None:
        if request.part not in variables:
            raise unknown_name(f"variable of {path}:", request.part, variables)
        names = [request.part]
    elif request.columns and all(column in variables for column in request.columns):
        names = [str(column) for column in request.columns]
    elif len(names) > 1 and not iq_order(names):
        raise Question(
            f"{path} holds the variables {', '.join(names[:20])}; choose one with --variable, "
            "or I and Q with --column NAME,NAME",
            "sample_rate" in facts,
        )
    if len(names) == 1:
        stored = _from_array(path, kind, variables[names[0]])
    elif len({variables[name].size for name in names}) == 1:
        table = np.column_stack([np.ravel(variables[name][()]) for name in names])
        stored = _from_array(path, kind, table)
    else:
        raise ValueError(f"{path}: the variables {' and '.join(names)} differ in length")
    stored.facts, stored.names = facts, names if len(names) == stored.n_columns else ()
    return stored


def read_numpy(path: Path, request: Request) -> Stored:
    """An .npy file is streamed, and an .npz is loaded whole."""
    with _refusing(path, "NumPy"):
        with open(path, "rb") as file:
            is_archive = file.read(2) == b"PK" and zipfile.is_zipfile(file)
        if not is_archive:
            array = np.load(path, mmap_mode="r")
        else:
            with np.load(path) as archive:
                variables = {name: np.asarray(archive[name]) for name in archive}
    if is_archive:
        return _from_variables(path, "NumPy archive", variables, request)
    return _from_array(path, "NumPy", array)


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """The fields of structures get names such as Channel_1.Data."""
    for name, value in values.items():
        if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
            fields = {field: value.flat[0][field] for field in value.dtype.names}
            yield from _flattened(fields, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and not name.startswith("__"):
            yield prefix + name, value


def _hdf5_variables(path: Path) -> dict[str, Any]:
    """The datasets keep the file open for as long as one is in use."""
    import h5py

    variables = {}

    def visit(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and item.shape is not None and not name.startswith("#"):
            is_numeric = item.attrs.get("MATLAB_class") not in (b"char", b"logical")
            if is_numeric and not item.attrs.get("MATLAB_empty"):
                variables[name.replace("/", ".")] = item

    h5py.File(path, "r").visititems(visit)
    return variables


def read_matlab(path: Path, request: Request) -> Stored:
    """Version 7.3 is HDF5, and is streamed. Earlier versions are loaded whole."""
    with open(path, "rb") as file:
        head = file.read(520)
    kind = "HDF5" if head.startswith(_HDF5) else "MATLAB 7.3" if head[512:] == _HDF5 else "MATLAB"
    with _refusing(path, kind), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of variables that we would not use
        if kind == "MATLAB":
            from scipy.io import loadmat

            variables = dict(_flattened(loadmat(path, appendmat=False)))
        else:
            variables = _hdf5_variables(path)
    stored = _from_variables(path, kind, variables, request)
    # The older format packs whole doubles into the smallest integers that hold them.
    stored.is_typed &= kind != "MATLAB"
    if kind == "MATLAB" and stored.dtype.kind == "u":
        packed = stored.rows
        stored.dtype = np.dtype(float)
        stored.rows = lambda step: (rows.astype(float) for rows in packed(step))
    return stored
