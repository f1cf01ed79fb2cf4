"""Keeps the outputs of a command from replacing its inputs.

Readers call `note_input` and writers call `check_output`, so a new command is safe. Both do
nothing outside `protecting`, since a Python program may well update a file that it has read.
"""

import contextlib
import os
import stat
from collections.abc import Iterator, Mapping
from typing import Optional, Union

AnyPath = Union[str, "os.PathLike[str]"]
_Identity = tuple[int, int]

_inputs: Optional[set[_Identity]] = None
_announced: list[AnyPath] = []


def _identity(path: AnyPath) -> Optional[_Identity]:
    """The same for every name of a file. None unless it is a regular one, which can be lost."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


@contextlib.contextmanager
def protecting(outputs: Mapping[str, AnyPath]) -> Iterator[None]:
    """Protects every file that is read within the block. `outputs`, by flag, are those known ahead:
    they must differ, and are checked as each input is opened, before any long work."""
    global _inputs, _announced
    flags: dict[str, str] = {}
    for flag, path in outputs.items():
        first = flags.setdefault(os.path.realpath(path), flag)
        if first != flag and (_identity(path) or not os.path.exists(path)):
            raise ValueError(f"{flag} and {first} name the same file")
    outer = _inputs, _announced
    _inputs, _announced = set(), list(outputs.values())
    try:
        yield
    finally:
        _inputs, _announced = outer


def note_input(path: AnyPath) -> None:
    """Marks a file as one that the running command must not replace."""
    if _inputs is not None and (identity := _identity(path)):
        _inputs.add(identity)
        for output in _announced:
            check_output(output)


def check_output(path: AnyPath) -> None:
    """Raises ValueError if writing or deleting `path` would lose an input."""
    if _inputs and _identity(path) in _inputs:
        raise ValueError(f"writing {path} would replace the input; choose another name")
