"""One look for every figure, without a display or pyplot's global state."""

import io
import re
from pathlib import Path
from typing import Any

from .atomic import replacing
from .text import AnyPath

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLORS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
FORMATS = ("png", "pdf", "svg", "eps")
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def new_figure(width: float = 6.4, height: float = 4.6) -> Any:
    """An empty Matplotlib figure of this size in inches."""
    from matplotlib.figure import Figure  # slow to import, and most commands never plot

    class Shown(Figure):  # a notebook shows a plain one only if pyplot has been set up
        def _repr_png_(self) -> bytes:
            picture = io.BytesIO()
            self.savefig(picture, format="png", dpi=110)
            return picture.getvalue()

    return Shown(figsize=(width, height), dpi=150, constrained_layout=True)


def check_picture_path(path: AnyPath) -> str:
    """Returns the format. Call it before long work, so that a typing error costs nothing."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise ValueError(f"{path}: a picture's name must end in ." + ", .".join(FORMATS))
    if not Path(path).parent.is_dir():
        raise ValueError(f"{path}: there is no folder {Path(path).parent}")
    return kind


def save_figure(figure: Any, path: AnyPath) -> None:
    """Replaces the file with the figure, in the format that its suffix names."""
    kind = check_picture_path(path)
    with replacing(path) as file:
        figure.savefig(file, format=kind)


def literal(text: str) -> str:
    """A user's text as Matplotlib must get it: not as mathematics, without the characters that XML
    forbids, and without the leading underscore that hides a label from a legend."""
    text = _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", text.replace("\t", " "))
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + text.replace("$", r"\$")
