"""Opens a GRC flowgraph in a real window, under Xvfb, and works its sliders."""

import importlib.util
import os
import subprocess
import sys

import yaml

import support


def under_xvfb():
    """Runs this test file again on a display of its own."""
    if not os.environ.get("MCLAB_TEST_DISPLAY"):
        environment = {**os.environ, "MCLAB_TEST_DISPLAY": "1", "QT_QPA_PLATFORM": "xcb"}
        os.execvpe(
            "xvfb-run",
            ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", sys.executable, *sys.argv],
            environment,
        )


class WindowTest(support.TestCase):
    application = None

    def compile(self, name):
        """Into this test's folder, which also serves as the library of hierarchical blocks."""
        source = support.ROOT / "examples" / f"{name}.grc"
        os.environ["GRC_HIER_PATH"] = str(self.folder)
        result = subprocess.run(["grcc", "-o", self.folder, source], capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return self.folder / (
            yaml.safe_load(source.read_text())["options"]["parameters"]["id"] + ".py"
        )

    def fit(self, window):
        """What the flowgraph's snippet does."""
        from gnuradio.mclab.qt import fit_window

        fit_window(window)

    def open(self, name, **parameters):
        from PyQt5 import QtWidgets

        os.environ["XDG_CONFIG_HOME"] = str(self.folder)  # windows remember their size there
        WindowTest.application = self.application or QtWidgets.QApplication([])
        path = self.compile(name)
        spec = importlib.util.spec_from_file_location(path.stem, path)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        window = getattr(module, path.stem)(**parameters)
        self.fit(window)
        window.start()
        window.show()
        self.addCleanup(window.close)
        self.application.processEvents()
        self.assertFalse(
            window.top_scroll.verticalScrollBar().maximum()
            or window.top_scroll.horizontalScrollBar().maximum()
        )
        return window

    def slide(self, window, variable, value):
        getattr(window, f"_{variable}_win").d_widget.counter.setValue(value)
        self.assertEqual(getattr(window, variable), value)

    def wait_until(self, condition):
        support.wait_until(condition, self.application.processEvents)

    def counted(self, probe, bits):
        self.wait_until(lambda: probe.report()["bits"] >= bits)
        return probe.report()
