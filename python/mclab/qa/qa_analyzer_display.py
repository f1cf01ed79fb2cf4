"""The analyzer's display, in a real window."""

import numpy as np
import pmt
from gnuradio import gr, mclab

import catalog
import mixtures
import support
import window


class Display(support.TestCase):
    def test_it_draws_the_chosen_sender_and_ignores_other_messages(self):
        from gnuradio.mclab.blocks.analyzer_display import analyzer_display
        from PyQt5 import QtGui, QtWidgets

        application = QtWidgets.QApplication([])
        random, parts = np.random.default_rng(1), []
        for last, count, faults in ((2, 6, {"rx_iq": (0.5, 3)}), (4, 3, {"phase_noise": (900, 0)})):
            frames = mixtures.frames_of(random, count, 300, 24, bytes(15) + bytes([last]))
            parts.append(mixtures.Radio(frames, {"noise": 0.01, **faults}).samples())
        x = np.concatenate(parts)
        block, graph = mclab.analyzer(mclab.frame_format("wifi"), 20e6, 0.2), gr.top_block()
        displays = [analyzer_display(), analyzer_display("00-00-00-00-00-04")]
        graph.connect(support.source_of(x, repeat=True), block)
        for display in displays:
            graph.msg_connect(block, "report", display, "report")
            for message in catalog.BAD_MESSAGES:
                display.show(message)
            display.qwidget().resize(900, 260)
            display.qwidget().grab()
        with support.running(graph):
            support.wait_until(
                lambda: all(it.shown() for it in displays), application.processEvents
            )
        for display, largest in zip(displays, ("rx_iq", "phase_noise")):
            display.show(pmt.make_dict())
            causes = display.shown()["causes"]
            self.assertEqual(max(causes, key=lambda name: causes[name] or -999), largest)
            picture = display.qwidget().grab().toImage()
            middle = int((list(causes).index(largest) + 1.5) * 260 / 11)
            line = [picture.pixelColor(column, middle) for column in range(900)]
            self.assertGreater(line.count(QtGui.QColor("#D55E00")), 150)


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
