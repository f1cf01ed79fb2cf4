"""BER against Eb/N0: the ideal, the prediction, and the points measured so far."""

import time
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np
from PyQt5 import QtCore

from ...sweep.study import find_study
from ...teaching import labs
from ...teaching.labs.lab import GREY
from .parts import Canvas, Report, ReportSink, Worker, checked_trust

_EBN0_DB = (*range(0, 21, 2), 23, 26, 30, 35, 40)  # closer where curves fall steeply
_LOWEST = 1e-6  # about what a lab counts while a class looks on
_MAX_BITS = 2 * 10**6  # for a point of a simulated prediction
_PRECISION = 0.15  # of such a point: about the width of the line
_FEWEST_ERRORS = 10  # for a dot, which is then good to a factor of two
_STALE_SECONDS = 0.3  # reports that come this soon after a change may be of the setting before
_REDRAW_MS = 500


class ber_curve(ReportSink):
    """Plots a probe's BER at each Eb/N0 that is visited. Other settings clear the points."""

    def __init__(
        self,
        ebn0: float = 10,
        settings: Optional[Mapping[str, Any]] = None,
        study: str = "ofdm",
        trust: str = "holds",
    ) -> None:
        super().__init__(canvas := Canvas())
        self._study, self._canvas = find_study(study), canvas
        self._worker = Worker(self._add, canvas)
        self._link: Optional[tuple[str, str]] = None
        self._timer = QtCore.QTimer(self._canvas)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._redraw)
        self.set_link(ebn0, settings or {}, trust)

    def shown(self) -> dict[str, labs.Series]:
        """The traces on the screen, by their labels."""
        return {it.label: it for it in self._canvas.plot.series} if self._canvas.plot else {}

    def set_link(self, ebn0: float, settings: Mapping[str, Any], trust: str = "holds") -> None:
        """The present Eb/N0, and the other flags of `mclab ber`. Call it on Qt's thread."""
        settings = {"precision": _PRECISION, **settings, "ebn0": 0}
        point = self._study.point(**settings)
        self._ebn0, self._changed_at = float(ebn0), time.monotonic()
        if self._link != (link := (repr(settings), checked_trust(trust))):
            self._link, self._is_approximate = link, trust == "approximate"
            self._measured: dict[float, float] = {}
            self._predicted: dict[float, float] = {}
            self._ideal: list[labs.Series] = []
            self._worker.submit(self._job(point, settings, trust))
        self._redraw_soon()

    def _job(self, point: Any, settings: Mapping[str, Any], trust: str) -> Callable[[], Any]:
        def job() -> Any:
            ebn0 = np.arange(0, 40.5, 0.5)
            name, ideal = self._study.baseline(point, ebn0)
            label = "uncoded" if "uncoded" in name else "ideal"
            yield labs.Series(label, ebn0, np.maximum(ideal, 1e-30), "dashed", GREY)
            if trust != "none":
                yield from labs.curve(self._study.name, settings, _EBN0_DB, _MAX_BITS)

        return job

    def _add(self, result: Any) -> None:
        if isinstance(result, labs.Series):
            self._ideal = [result]
        elif isinstance(result, Exception):
            self._canvas.setToolTip(f"No prediction: {result}")
        elif not result["upper_bound"]:
            self._predicted[result["ebn0"]] = max(result["ber"], 1e-30)
            self._is_approximate |= result["kind"] == "approximate" or bool(result["warning"])
        self._redraw_soon()

    def take(self, report: Report) -> None:
        if report["arrived"] < self._changed_at + _STALE_SECONDS:
            return
        before = self._measured.pop(self._ebn0, None)
        if report["locked"] and report["errors"] >= _FEWEST_ERRORS:
            # A change of 3% is under a pixel, and not worth a new picture.
            is_same = before and abs(report["ber"] / before - 1) < 0.03
            self._measured[self._ebn0] = before if is_same else report["ber"]
        if self._measured.get(self._ebn0) != before:
            self._redraw_soon()

    def _redraw_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start(_REDRAW_MS)

    def _redraw(self) -> None:
        series = [labs.Series("", [self._ebn0] * 2, [_LOWEST, 1], "line", GREY), *self._ideal]
        if self._predicted:
            label = "approximate" if self._is_approximate else "predicted"
            series.append(labs.Series(label, [*self._predicted], [*self._predicted.values()]))
        visited, counted = [*self._measured], [*self._measured.values()]
        series.append(labs.Series("measured", visited, counted, "dots", 1))
        self._canvas.show_plot(labs.Plot("BER", "Eb/N0 (dB)", "BER", series, (_LOWEST, 1), True))
