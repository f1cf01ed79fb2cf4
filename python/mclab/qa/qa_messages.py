"""A bad message to any port of any block is logged, and the block goes on."""

import pmt
from gnuradio import gr, mclab
from gnuradio.mclab import qt
from gnuradio.mclab.blocks import lecture
from gnuradio.mclab.blocks.analyzer_display import analyzer_display
from PyQt5 import QtWidgets

import catalog
import support


class Sender(gr.basic_block):
    def __init__(self):
        super().__init__("sender", None, None)
        self.message_port_register_out(pmt.intern("out"))


class Messages(support.TestCase):
    def make(self, key):
        """The blocks without streams need a window or a file, which GRC's defaults do not give."""
        makers = {
            "mclab_analyzer_display": analyzer_display,
            "mclab_ber_banner": lecture.ber_banner,
            "mclab_ber_curve": lecture.ber_curve,
            "mclab_ber_display": qt.ber_display,
            "mclab_frame_display": qt.frame_display,
            "mclab_adc_file_sink": lambda: mclab.adc_file_sink(self.folder / "adc.json"),
            "mclab_pcap_sink": lambda: mclab.pcap_sink(self.folder / "frames.pcap"),
        }
        return makers[key]() if key in makers else catalog.Entry(key).make()

    def post_bad_messages(self, key, port):
        """Returns the block, once it has warned of each."""
        sender, block = Sender(), self.make(key)
        graph = support.endless_graph(block, catalog.Entry(key).inputs(5003))
        graph.msg_connect(sender, "out", block, port)
        log = self.folder / "log"
        with catalog.logging_to(log), support.running(graph):
            for message in catalog.BAD_MESSAGES:
                sender.message_port_pub(pmt.intern("out"), message)
            support.wait_until(
                lambda: log.read_text().count(":warning:") >= len(catalog.BAD_MESSAGES)
            )
        return block

    def test_every_port_logs_and_ignores_bad_messages(self):
        ports = [
            (description["id"], port["id"])
            for description in catalog.descriptions()
            for port in description.get("inputs", [])
            if port["domain"] == "message" and port["id"] != "reset"  # any message resets
        ]
        self.assertGreaterEqual(len(ports), 9)
        for key, port in ports:
            with self.subTest(key, port=port):
                block = self.post_bad_messages(key, port)
                if hasattr(block, "adc"):
                    self.assertEqual(block.adc().to_dict(), self.make(key).adc().to_dict())
        self.assertFalse((self.folder / "adc.json").exists())


if __name__ == "__main__":
    application = QtWidgets.QApplication(["qa", "-platform", "offscreen"])
    support.main()
