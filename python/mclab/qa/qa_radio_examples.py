"""The hardware examples are only compiled. Their twins run."""

import re
from unittest import mock

import yaml
from gnuradio import blocks

import catalog
import support
import window

TWINS = {
    f"{radio}_{job}": "simulated_channelizer" if job == "channelizer" else "simulated_link"
    for radio in ("usrp", "pluto")
    for job in ("tx", "rx", "channelizer")
}


def blocks_of(name):
    """The kind and the parameters of each block, by its name."""
    blocks = yaml.safe_load((support.ROOT / f"examples/radio/{name}.grc").read_text())["blocks"]
    for block in blocks:
        block["parameters"].pop("gui_hint", None)
    return {block["name"]: (block["id"], block["parameters"]) for block in blocks}


class RadioExamples(window.WindowTest):
    def test_the_hardware_examples_compile_as_they_are_and_start_at_the_lowest_power(self):
        programs = {name: catalog.generated(f"radio/{name}", self.folder) for name in TWINS}
        self.assertIn("self.gain = gain = 0\n", programs["usrp_tx"])
        self.assertIn("set_normalized_gain(gain, 0)", programs["usrp_tx"])
        self.assertIn("self.radio.set_attenuation(0, 89.75)\n", programs["pluto_tx"])
        for program in programs.values():
            self.assertIn("fc32", program)
            self.assertNotIn("grc-generated hier_block", program)
            self.assertRegex(program, r"self\.radio\.set_\w*freq\w*\((round\()?self\.frequency")

    def test_the_twins_have_the_blocks_of_the_hardware_examples(self):
        for name, twin in TWINS.items():
            ours = {key: block for key, block in blocks_of(name).items() if "mclab_" in block[0]}
            self.assertTrue(ours)
            self.assertEqual(ours, {key: blocks_of(twin)[key] for key in ours})

    def test_the_plutos_sliders_reach_a_stand_in_for_the_radio(self):
        from PyQt5 import QtWidgets

        radio = blocks.null_sink(8)
        calls = mock.Mock()
        stand_in = type("stand_in", (), {"__getattr__": lambda _, name: getattr(calls, name)})()
        stand_in.to_basic_block = radio.to_basic_block
        program = {"__name__": "pluto", "iio": mock.Mock(fmcomms2_sink_fc32=lambda *_: stand_in)}
        text = catalog.generated("radio/pluto_tx", self.folder)
        self.assertEqual(text.count("import iio"), 1)
        exec(text.replace("from gnuradio import iio", ""), program)
        window.WindowTest.application = self.application or QtWidgets.QApplication([])
        sender = program["pluto_tx"]()
        program["snippets_main_after_init"](sender)
        self.slide(sender, "attenuation", 40.25)
        calls.set_attenuation.assert_called_with(0, 40.25)
        sender._tuning_win.d_widget.setValue(433.92)
        calls.set_frequency.assert_called_with(433920000)

    def test_the_simulated_link_loses_no_frame_at_50_ppm(self):
        link = self.open("radio/simulated_link")
        self.slide(link, "snr", 25)
        self.slide(link, "ppm", 50)
        receiver = link.receiver
        slid = receiver.counts()["frames"]
        self.wait_until(lambda: receiver.counts()["frames"] > slid + 50)
        before = receiver.counts()
        self.wait_until(lambda: receiver.counts()["frames"] > before["frames"] + 100)
        for key in ("lost", "bit_errors"):  # the slider's jump may have cost a frame
            self.assertEqual(receiver.counts()[key], before[key])
        self.assertTrue(link.probe.report()["locked"])
        self.wait_until(lambda: re.search(r"(49|50)\.\d+ ppm", link.frames.qwidget().text()))
        self.wait_until(lambda: link.causes.shown() and link.causes.shown()["evm_db"] < -22)

    def test_the_simulated_channelizer_follows_its_slider(self):
        band = self.open("radio/simulated_channelizer")
        self.slide(band, "channel", 5)
        self.wait_until(lambda: band.one.nitems_written(0) > 10000)
        self.assertEqual(band.channel, 5)

    def test_the_blind_estimate_brings_real_frames_back(self):
        link = self.open("radio/wifi_mismatch", path=str(self.recording("wifi/usrp_36mbps.ci16")))
        self.wait_until(
            lambda: link.corrector.adc().lanes == 4 and link.corrected.counts()["frames"] > 200
        )
        before = link.corrected.counts()
        self.wait_until(lambda: link.corrected.counts()["frames"] > before["frames"] + 200)
        self.assertEqual(link.corrected.counts()["crc_errors"], before["crc_errors"])
        self.assertGreater(link.plain.counts()["crc_errors"], link.plain.counts()["frames"] / 3)


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
