"""The BER in figures that read from the back of a room."""

from typing import Any

from PyQt5 import QtCore, QtGui, QtWidgets

from ...files.plotting import COLORS
from ...teaching.labs.lab import short
from .parts import Report, ReportSink, checked_trust

_SHARES = (0.56, 0.27, 0.17)  # of the height, for the three lines


def _measurement(report: Report) -> tuple[str, str]:
    """The headline, and the small print."""
    if report.get("fault") or not (report["locked"] and report["bits"]):
        return "no lock", str(report.get("hint") or "looking for the bits that were sent")
    counts = "{errors:,} errors in {bits:,} bits".format(**report)
    if not report["errors"]:
        return f"BER < {short(report['ci_high'])}", counts
    return f"BER {short(report['ber'])}", counts


def _prediction(report: Report, trust: str) -> str:
    kind = report.get("predicted_kind")
    if kind is None:
        return ""
    if trust == "none" or kind == "none":
        return "no prediction"
    if kind == "pending":
        return "predicting..."
    if kind == "bound":
        value = f"< {short(report['predicted_high'])}"
    else:  # far below anything that can be counted, more digits only distract
        value = short(report["predicted"]) if report["predicted"] > 1e-12 else "< 1e-12"
    if report.get("predicted_warning") and kind != "bound":
        return f"predicted {value} (doubtful)"
    return f"predicted {value}" + " (approx.)" * ("approximate" in (kind, trust))


class _Banner(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines = ("BER", "", "waiting for bits")
        self.setMinimumSize(240, 130)

    def paintEvent(self, event: Any) -> None:
        painter, top = QtGui.QPainter(self), 0.0
        painter.fillRect(self.rect(), QtGui.QColor("white"))
        for text, share, color in zip(self.lines, _SHARES, (COLORS[1], COLORS[0], "#555555")):
            font, height = self.font(), share * self.height()
            font.setBold(top == 0)
            font.setPixelSize(max(1, int(0.8 * height)))
            excess = QtGui.QFontMetrics(font).horizontalAdvance(text) / (0.95 * self.width())
            font.setPixelSize(max(1, int(0.8 * height / max(excess, 1))))
            painter.setFont(font)
            painter.setPen(QtGui.QColor(color))
            box = QtCore.QRectF(0, top, self.width(), height)
            painter.drawText(box, int(QtCore.Qt.AlignmentFlag.AlignCenter), text)
            top += height


class ber_banner(ReportSink):
    """Shows a probe's BER as large as its space allows, and a BER Predictor's under it."""

    def __init__(self, trust: str = "holds") -> None:
        super().__init__(banner := _Banner())
        self._banner = banner
        self.set_trust(trust)

    def set_trust(self, trust: str) -> None:
        """With approximate the prediction is marked so, and with none it is hidden."""
        self._trust = checked_trust(trust)

    def lines(self) -> tuple[str, str, str]:
        """The text on the screen: the measurement, the prediction and the counts."""
        return self._banner.lines

    def take(self, report: Report) -> None:
        headline, counts = _measurement(report)
        self._banner.lines = (headline, _prediction(report, self._trust), counts)
        self._banner.update()
