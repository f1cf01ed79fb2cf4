"""A worksheet whose steps set the window's sliders."""

import html
from collections.abc import Mapping, Sequence
from typing import Any, Union

from PyQt5 import QtCore, QtWidgets

from ...teaching import labs

Steps = Sequence[tuple[str, str, Mapping[str, Any]]]  # what to do and expect; variables to set
_CHOSEN = "#fdebd3"  # a pale form of the measurement's orange


def _set_control(window: QtWidgets.QWidget, name: str, value: Any) -> None:
    """A QT GUI Range does not follow its variable, so it is moved, and then sets the variable."""
    control = getattr(getattr(window, f"_{name}_win", None), "d_widget", None)
    counter = getattr(control, "counter", control)
    if isinstance(counter, QtWidgets.QDoubleSpinBox):
        counter.setValue(value)
    if getattr(window, name) != value:
        getattr(window, f"set_{name}")(value)


class worksheet(QtWidgets.QTextBrowser):
    """The worksheet of the lab of this name, or a list of steps, for a window that GRC made."""

    def __init__(self, window: QtWidgets.QWidget, source: Union[str, Steps] = "offset") -> None:
        super().__init__()
        self._window, self._above, self._below = window, "", ""
        if isinstance(source, str):
            lab = labs.find(source)
            source = [(it.do, it.text, lab.values(**it.changes)) for it in lab.steps]
            why = "".join(f"<p>{html.escape(it)}</p>" for it in lab.why.split("\n\n"))
            self._above = f"<p style='margin: 0 0 4px'>{html.escape(lab.intro)}</p>"
            self._below = f"<h4>Why</h4>{why}<p><i>{html.escape(lab.question)}</i></p>"
        self._steps = list(source)
        for number, (_, _, values) in enumerate(self._steps, 1):
            for name in values:
                if not hasattr(window, f"set_{name}"):
                    raise ValueError(f"step {number} sets {name}, which is not a variable here")
        self.setOpenLinks(False)
        self.setStyleSheet("background: white; color: black")
        self.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Ignored)
        self.anchorClicked.connect(self._clicked)
        self._write(-1)

    def choose(self, index: int) -> None:
        """Does what a click on a step does. They count from 0."""
        for name, value in self._steps[index][2].items():
            _set_control(self._window, name, value)
        self._write(index)

    def _clicked(self, link: QtCore.QUrl) -> None:
        self.choose(int(link.path()))

    def _write(self, chosen: int) -> None:
        rows = "".join(
            f"<tr bgcolor='{_CHOSEN if index == chosen else 'white'}'><td>{index + 1}.</td>"
            f"<td><a href='step:{index}'>{html.escape(do)}</a> {html.escape(expect)}</td></tr>"
            for index, (do, expect, _) in enumerate(self._steps)
        )
        place = self.verticalScrollBar().value()
        self.setHtml(f"{self._above}<table cellpadding=2 cellspacing=0>{rows}</table>{self._below}")
        self.verticalScrollBar().setValue(place)
