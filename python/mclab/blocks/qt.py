"""Qt widgets for flowgraphs. Not imported with the package, so that the rest needs no display."""

from typing import Any

import pmt
from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from .. import mclab_python as native


class _Readout(QtWidgets.QLabel):
    changed = QtCore.pyqtSignal(str)  # carries the text from the block's thread to Qt's


class _display(gr.basic_block):
    """Shows the text that `describe` makes of each message."""

    def __init__(self, port: str, waiting: str) -> None:
        super().__init__(type(self).__name__, None, None)
        self._readout = _Readout(waiting)
        self._readout.setTextFormat(QtCore.Qt.TextFormat.PlainText)
        self._readout.setAlignment(QtCore.Qt.AlignmentFlag.AlignCenter)
        self._readout.setStyleSheet("font-size: 11pt")
        self._readout.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Fixed)
        self._readout.changed.connect(self._readout.setText)
        self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern(port), self.show)

    def qwidget(self) -> QtWidgets.QLabel:
        return self._readout

    def describe(self, message: pmt.pmt_base) -> str:
        raise NotImplementedError

    def show(self, message: pmt.pmt_base) -> None:
        try:
            self._readout.changed.emit(self.describe(message))
        except (AttributeError, KeyError, TypeError, ValueError, IndexError, RuntimeError):
            gr.logger(self.alias()).warn("ignored a message of another kind")


def _prediction_in(report: dict[str, Any]) -> str:
    kind = report.get("predicted_kind")
    if kind == "pending":
        return "predicting..."
    if kind == "bound":
        return "predicted below {predicted_high:.1e}".format(**report)
    if report["predicted"] is None:
        return "predicted n/a"
    notes = [note for note in (kind, report.get("predicted_warning") and "doubtful") if note]
    return f"predicted {report['predicted']:.2e}" + (f" ({', '.join(notes)})" if notes else "")


class ber_display(_display):
    """Shows the reports of a BER probe: the rate, or the fault that keeps it from having one."""

    def __init__(self, label: str = "BER") -> None:
        super().__init__("report", f"{label}\nwaiting for bits\n")
        self._label = label
        self._readout.setWordWrap(True)

    def describe(self, message: pmt.pmt_base) -> str:
        report = pmt.to_python(message)
        if report.get("fault"):
            return f"{self._label}: no lock ({report['fault'].replace('_', ' ')})\n{report['hint']}"
        if not report["bits"]:
            return f"{self._label}: no lock\nlooking for the reference\n"
        if not report["locked"]:
            value = "no lock"
        elif report["errors"]:
            value = "{ber:.2e}".format(**report)
        else:
            value = "below {ci_high:.1e}".format(**report)
        if "predicted" in report:
            value += ", " + _prediction_in(report)
        return (
            f"{self._label}: {value}\n"
            + "95%: {ci_low:.2e} to {ci_high:.2e}\n{errors:,} errors in {bits:,} bits".format(
                **report
            )
        )


class frame_display(_display):
    """Shows how far a burst receiver's frames get, and the measurements of the latest. It takes the
    messages of both its ports `frames` and `counts`."""

    _COUNTS = (
        "{preambles:,} preambles, {bad_headers:,} bad headers, {skipped:,} of other kinds\n"
        "{frames:,} frames, {crc_errors:,} with a bad CRC, {lost:,} lost\n"
    )
    _LATEST = "SNR {snr_db:.1f} dB, EVM {evm_db:.1f} dB, offset {cfo_hz:,.0f} Hz"

    def __init__(self, frequency: float = 0) -> None:
        super().__init__("frames", "\nwaiting for frames\n")
        self._latest = "no frame yet"
        self.set_frequency(frequency)

    def set_frequency(self, frequency: float) -> None:
        """Sets the radio's frequency in Hz, by which the offset is shown in ppm; 0 for none."""
        self._frequency = frequency

    def describe(self, message: pmt.pmt_base) -> str:
        facts, _ = native.core.unpack_frame(message)
        if "cfo_hz" in facts:
            ppm = (
                f" ({1e6 * facts['cfo_hz'] / self._frequency:+.1f} ppm)" if self._frequency else ""
            )
            self._latest = self._LATEST.format(**facts) + ppm
        return self._COUNTS.format(**facts) + self._latest


def _stretch_plots(widget: QtWidgets.QWidget) -> None:
    grid = widget.top_grid_layout
    for index in range(grid.count()):
        child, (row, _, _, _) = grid.itemAt(index).widget(), grid.getItemPosition(index)
        is_hierarchical = hasattr(child, "top_grid_layout")
        if is_hierarchical:
            _stretch_plots(child)
        if is_hierarchical or child.inherits("DisplayForm"):
            child.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Ignored)
            grid.setRowStretch(row, 1000)


def fit_window(window: QtWidgets.QWidget) -> None:
    """Makes a GRC window fit a 1366 x 768 screen, and gives its spare height to the plots."""
    _stretch_plots(window)
    window.resize(1280, 700)
