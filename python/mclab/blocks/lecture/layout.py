"""Arranges a lecture's window."""

from PyQt5 import QtWidgets

from .worksheet import worksheet

_PLOT_SHARE, _SHEET_SHARE = 8, 1  # of the spare height; the controls' rows take what they need


def fit_lecture(window: QtWidgets.QWidget) -> None:
    """Makes a GRC window fit a 1366 x 768 screen, with equal columns and larger text. The first row
    of its grid is for the plots, and the last takes up what the controls leave."""
    grid = window.top_grid_layout
    for column in range(grid.columnCount()):
        grid.setColumnStretch(column, 1)
    for row in range(grid.rowCount()):
        grid.setRowStretch(row, 0)
    grid.setRowStretch(0, _PLOT_SHARE)
    grid.setRowStretch(1, _SHEET_SHARE)
    for index in range(grid.count()):
        child = grid.itemAt(index).widget()
        if child.inherits("DisplayForm") or isinstance(child, worksheet):
            child.setSizePolicy(QtWidgets.QSizePolicy.Ignored, QtWidgets.QSizePolicy.Ignored)
        elif isinstance(child, QtWidgets.QCheckBox):
            child.setStyleSheet("font-size: 14pt; font-weight: bold")
    window.setStyleSheet("QLabel, QTabBar, QTextBrowser, QDoubleSpinBox { font-size: 11pt }")
    window.resize(1340, 720)
