"""The Qt display of the analyzer's reports. The package does not import it, or Qt."""

from typing import Any, Optional

import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtGui, QtWidgets

from ..analysis import advice, findings
from ..files.plotting import COLORS

_RANGE_DB = 25  # of the bars, down from the EVM
_LEFT = QtCore.Qt.AlignmentFlag.AlignLeft | QtCore.Qt.AlignmentFlag.AlignVCenter
_RIGHT = QtCore.Qt.AlignmentFlag.AlignRight | QtCore.Qt.AlignmentFlag.AlignVCenter


class _Bars(QtWidgets.QWidget):
    """A bar for each cause, always in the same place, so that a change is easy to follow."""

    arrived = QtCore.pyqtSignal(object)  # carries a report from the block's thread to Qt's

    def __init__(self) -> None:
        super().__init__()
        self.shown: Optional[findings.Report] = None
        self.arrived.connect(self._take)
        self.setMinimumSize(360, (len(findings.CAUSES) + 2) * (self.fontMetrics().height() + 1))
        self.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Preferred)

    def _take(self, sender: findings.Report) -> None:
        self.shown = sender
        self.setToolTip("\n".join(sender["cautions"]))
        self.update()

    def paintEvent(self, event: Any) -> None:
        painter = QtGui.QPainter(self)
        height = self.height() / (len(findings.CAUSES) + 2)
        font = painter.font()
        pixels = int(min(height / 2, self.width() / 60))
        if pixels > QtGui.QFontInfo(font).pixelSize():  # as on a projector
            font.setPixelSize(pixels)
            painter.setFont(font)
        metrics, ink = painter.fontMetrics(), self.palette().windowText().color()
        faint = QtGui.QColor(ink.red(), ink.green(), ink.blue(), 120)

        def write(line: int, left: float, right: float, text: str, align: Any = _LEFT) -> None:
            shown = metrics.elidedText(text, QtCore.Qt.TextElideMode.ElideRight, int(right - left))
            painter.drawText(
                QtCore.QRectF(left, line * height, right - left, height), int(align), shown
            )

        sender, width, gap = self.shown, self.width(), metrics.height() / 2
        rows = {row.cause: row for row in advice.ranked(sender)} if sender else {}
        names = max(map(metrics.horizontalAdvance, advice.TITLES.values())) + 2 * gap
        bars = names + metrics.horizontalAdvance("-100.0 dB") + 2 * gap
        span = max(width - bars - 46 * metrics.averageCharWidth(), 0.4 * (width - bars))
        write(0, gap, width, advice.heading(sender) if sender else "waiting for frames")
        for line, cause in enumerate(findings.CAUSES, 1):
            row = rows.get(cause)
            painter.setPen(ink if row else faint)
            write(line, 0, names, advice.TITLES[cause], _RIGHT)
            write(line, names, bars - gap, f"{row.level_db:.1f} dB" if row else "-", _RIGHT)
            if sender and row:
                length = span * min(1, max(0.01, 1 + (row.level_db - sender["evm_db"]) / _RANGE_DB))
                color = QtGui.QColor(COLORS[cause == next(iter(rows))])
                painter.fillRect(
                    QtCore.QRectF(bars, (line + 0.15) * height, length, 0.7 * height), color
                )
                write(line, bars + length + gap, width, row.measured)
        if sender and rows:
            first = next(iter(rows.values()))
            text = f"Without the largest: {first.mended_evm_db:.1f} dB. " + first.advice.replace(
                "Remove it with --correct, or", "Correct it, or"
            )
            painter.setPen(ink)
            write(
                len(findings.CAUSES) + 1,
                gap,
                width,
                sender["cautions"][0] if sender["data_unused"] else text,
            )


class analyzer_display(gr.basic_block):
    """Shows an analyzer's reports on one sender: that of this address, or else the busiest."""

    def __init__(self, address: str = "") -> None:
        super().__init__("analyzer_display", None, None)
        self._bars = _Bars()
        self.set_address(address)
        self.message_port_register_in(pmt.intern("report"))
        self.set_msg_handler(pmt.intern("report"), self.show)

    def qwidget(self) -> QtWidgets.QWidget:
        """The widget to put in a window."""
        return self._bars

    def set_address(self, address: str) -> None:
        """Such as 00:11:22:aa:bb:cc, or empty for the busiest sender."""
        self._address = address.strip().lower().replace("-", ":")

    def shown(self) -> Optional[findings.Report]:
        """The findings on the screen, as in `mclab analyze --json`; None before the first."""
        return self._bars.shown

    def show(self, message: pmt.pmt_base) -> None:
        """Takes a report."""
        try:
            report = pmt.to_python(message)
            if report["address"] == self._address if self._address else report["rank"] == 0:
                sender = findings.explain(report)
                advice.ranked(sender), advice.heading(sender)  # fail here, not while painting
                self._bars.arrived.emit(sender)
        except (KeyError, TypeError, ValueError, IndexError, RuntimeError):
            gr.logger(self.alias()).warn("ignored a message of another kind")
