"""What the lecture's blocks share: a canvas, a worker, and the port for a probe's reports."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any, Optional

import pmt
from gnuradio import gr
from matplotlib.backends.backend_qt5agg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from PyQt5 import QtCore, QtWidgets

from ...teaching.labs import Plot
from ...teaching.labs.drawing import draw

Report = dict[str, Any]
TRUSTS = ("holds", "approximate", "none")
_SMALLEST = (430, 340)  # pixels that a plot with Matplotlib's usual text needs at _DPI
_DPI = 112


def checked_trust(trust: str) -> str:
    """Refuses a misspelt word, which would let a wrong prediction through."""
    if trust not in TRUSTS:
        raise ValueError(f"trust must be one of {', '.join(TRUSTS)}, not {trust!r}")
    return trust


class Canvas(FigureCanvasQTAgg):
    """Shows a Plot. Its text and lines grow with it, so that a full screen reads from afar."""

    def __init__(self) -> None:
        super().__init__(Figure(dpi=_DPI))
        self.plot: Optional[Plot] = None
        # Fixed margins, since fitting them doubles the time of each drawing.
        self._axes = self.figure.add_axes((0.17, 0.16, 0.8, 0.69), visible=False)
        self.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Ignored)
        self.setMinimumSize(240, 200)

    def show_plot(self, plot: Plot) -> None:
        """Replaces the picture."""
        self.plot = plot
        self._axes.clear()
        self._axes.set_visible(True)
        draw(self._axes, plot)
        self.draw_idle()

    def resizeEvent(self, event: Any) -> None:
        scale = min(self.width() / _SMALLEST[0], self.height() / _SMALLEST[1])
        self.figure.set_dpi(_DPI * self.devicePixelRatioF() * max(scale, 0.5))
        super().resizeEvent(event)


class Worker(QtCore.QObject):
    """Runs the latest job on a thread of its own, and hands each thing that it yields to `take` on
    Qt's. A newer job ends it, so a moving slider never queues work. An error is handed over too."""

    _yielded = QtCore.pyqtSignal(object, object)

    def __init__(self, take: Callable[[Any], None], owner: QtCore.QObject) -> None:
        super().__init__(owner)  # so that nothing is handed to a widget that is gone
        self._take, self._lock = take, threading.Lock()
        self._job: Optional[Callable[[], Iterable[Any]]] = None
        self._running = False
        self._yielded.connect(self._deliver)

    def submit(self, job: Callable[[], Iterable[Any]]) -> None:
        """Returns at once."""
        with self._lock:
            self._job = job
            if not self._running:
                self._running = True
                threading.Thread(target=self._work, name="lecture").start()

    def _deliver(self, job: object, result: object) -> None:
        if job is self._job:
            self._take(result)

    def _work(self) -> None:
        with contextlib.suppress(RuntimeError):  # Qt has deleted the window
            self._run_jobs()

    def _run_jobs(self) -> None:
        while job := self._job:
            for result in self._results(job):
                if job is not self._job or not threading.main_thread().is_alive():
                    break
                self._yielded.emit(job, result)
            with self._lock:
                if job is self._job:
                    self._running = False
                    return

    @staticmethod
    def _results(job: Callable[[], Iterable[Any]]) -> Iterable[Any]:
        try:
            yield from job()
        except Exception as error:  # the window shows it; a dead thread would show nothing
            yield error


class _Relay(QtCore.QObject):
    arrived = QtCore.pyqtSignal(object)


class ReportSink(gr.basic_block):
    """Hands each of a BER Probe's reports to `take`, on Qt's thread. It gains the time
    `arrived`, since Qt may be busy for a while."""

    _KEYS = {"ber", "bits", "errors", "locked", "ci_high"}

    def __init__(self, widget: QtWidgets.QWidget) -> None:
        super().__init__(type(self).__name__, None, None)
        self._widget, self._relay = widget, _Relay(widget)
        self._relay.arrived.connect(self.take)
        self.message_port_register_in(pmt.intern("report"))
        self.set_msg_handler(pmt.intern("report"), self.receive)

    def qwidget(self) -> QtWidgets.QWidget:
        """The widget to put in a window."""
        return self._widget

    def take(self, report: Report) -> None:
        raise NotImplementedError

    def receive(self, message: pmt.pmt_base) -> None:
        """The port's handler."""
        try:
            report = pmt.to_python(message)
            is_report = all(isinstance(report[key], (int, float)) for key in self._KEYS)
        except (KeyError, TypeError, ValueError, IndexError, RuntimeError):
            is_report = False
        if is_report:
            self._relay.arrived.emit({**report, "arrived": time.monotonic()})
        else:
            gr.logger(self.alias()).warn("ignored a message that is not a probe's report")
