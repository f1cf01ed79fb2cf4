"""Lets `gnuradio.mclab.qt` stand for `gnuradio.mclab.blocks.qt`, and so on.

Programs and flowgraphs import these modules by their short names, so the names stay.
"""

import importlib
import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, Optional

_FOLDERS = {
    "blocks": ("prediction", "qt", "sinks"),
    "files": ("plotting",),
    "link": ("budgeting", "ponnuru", "profiles", "theory"),
    "recordings": ("calibration", "channelize", "impairing", "receiving", "streams"),
    "sweep": ("curves", "launcher"),
    "teaching": ("demo", "figures"),
}
_FULL_NAMES = {
    f"{__package__}.{name}": f"{__package__}.{folder}.{name}"
    for folder, names in _FOLDERS.items()
    for name in names
}
_FULL_NAMES[f"{__package__}.figures.charts"] = f"{__package__}.teaching.figures.charts"


class _Aliases(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Imports nothing ahead of time, since `qt` needs PyQt and the rest does not."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> Optional[ModuleSpec]:
        return importlib.util.spec_from_loader(name, self) if name in _FULL_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_FULL_NAMES[module.__name__])


def find_short_name(name: str) -> ModuleType:
    """The package's `__getattr__`, for a short name that is used without importing it."""
    if f"{__package__}.{name}" not in _FULL_NAMES:
        raise AttributeError(f"module {__package__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__package__}.{name}")


sys.meta_path.insert(0, _Aliases())
