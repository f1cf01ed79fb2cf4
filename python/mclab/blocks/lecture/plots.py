"""The plots of a lab's mechanism."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Optional, Union

from PyQt5 import QtCore, QtWidgets

from ...teaching import labs
from .parts import Canvas, Worker

Plotter = Callable[[Mapping[str, Any]], Sequence[labs.Plot]]


class lab_plots(QtWidgets.QWidget):
    """Shows the plots of the lab of this name, or those that a function makes of the values."""

    def __init__(
        self, source: Union[str, Plotter] = "offset", values: Optional[Mapping[str, Any]] = None
    ) -> None:
        super().__init__()
        self._source: Union[labs.Lab, Plotter]
        if isinstance(source, str):
            self._source = labs.find(source)
        else:
            self._source = source
        self._tabs, self._canvas, self._line = QtWidgets.QTabBar(), Canvas(), QtWidgets.QLabel()
        self._plots: Sequence[labs.Plot] = ()
        self._worker = Worker(self._take, self)
        self._tabs.currentChanged.connect(self._show)
        self._line.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self._line.setAlignment(QtCore.Qt.AlignmentFlag.AlignCenter)
        self._line.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._tabs)
        column.addWidget(self._canvas, 1)
        column.addWidget(self._line)
        self.set_values(values or {})

    def shown(self) -> Optional[labs.Plot]:
        """The plot on the screen; None before the first."""
        return self._canvas.plot

    def caption(self) -> str:
        """The line under the plot: the lab's readings, or why there is no plot."""
        return self._line.text()

    def set_values(self, values: Mapping[str, Any]) -> None:
        """Returns at once. The plots are computed on a thread of their own."""
        self._worker.submit(lambda: [self._compute(values)])

    def _compute(self, values: Mapping[str, Any]) -> tuple[Sequence[labs.Plot], str]:
        if not isinstance(self._source, labs.Lab):
            return list(self._source(values)), ""
        view = self._source.view(self._source.values(**values))
        labels = self._source.reading_labels.items()
        return view.plots, "     ".join(f"{it}: {view.readings[name]:.1f}" for name, it in labels)

    def _take(self, result: Any) -> None:
        plots, caption = ((), f"No plot: {result}") if isinstance(result, Exception) else result
        self._line.setText(caption)
        self._canvas.setHidden(not plots)
        titles, self._plots = [plot.title for plot in self._plots], plots
        if titles != [plot.title for plot in plots]:
            with QtCore.QSignalBlocker(self._tabs):
                while self._tabs.count():
                    self._tabs.removeTab(0)
                for plot in plots:
                    self._tabs.addTab(plot.title)
        self._show(self._tabs.currentIndex())

    def _show(self, index: int) -> None:
        if self._plots:
            self._canvas.show_plot(self._plots[index])
