"""What the BER probe says about a wrongly wired link, and the pattern that it finds."""

import subprocess
import sys

import numpy as np
from gnuradio import blocks, gr, mclab

import support

RANDOM = 100


def probed(probe, bits, *chain):
    graph = gr.top_block()
    graph.connect(*chain, blocks.head(1, bits), probe)
    graph.run()
    return probe.report()


class Faults(support.TestCase):
    def assertFault(self, report, fault, words):
        self.assertEqual((report["fault"], report["locked"], report["bits"]), (fault, False, 0))
        self.assertIn(words, report["hint"])

    def test_packed_bytes_into_an_unpacked_probe(self):
        report = probed(mclab.ber_probe(), 20000, mclab.prbs_source(packed=True))
        self.assertFault(report, "packed", "Unpack")

    def test_turned_qpsk(self):
        for order in (23, RANDOM):
            for turn, fault, words in ((1j, "turned", "90 degrees"), (-1, "inverted", "inverted")):
                link = mclab.qam_mapper(4), blocks.multiply_const_cc(turn), mclab.qam_demapper(4)
                report = probed(mclab.ber_probe(order), 300000, mclab.prbs_source(order), *link)
                self.assertFault(report, fault, words)

    def test_a_sound_link_has_no_fault(self):
        link = mclab.qam_mapper(4), mclab.awgn(-2, 2), mclab.qam_demapper(4)
        report = probed(mclab.ber_probe(RANDOM), 300000, mclab.prbs_source(RANDOM), *link)
        self.assertEqual((report["fault"], report["hint"], report["slips"]), ("", "", 0))
        self.assertAgrees(report, 0.13064)  # Q(sqrt(2 Eb/N0))

    def test_a_strong_neighbour_is_not_taken_for_the_carrier(self):
        """The channelizer lab at its worst, where the neighbours' aliases drown carrier 4."""
        uplink = mclab.uplink(
            power_db=[0 if k == 4 else 30 for k in range(8)],
            timing=[0.37 * k for k in range(8)],
            frequency=[0.0011 * (k - 3) for k in range(8)],
        )
        halfband = mclab.halfband_filter(design="spline", length=3, bits=3)
        report = probed(
            mclab.ber_probe(RANDOM + 4),
            100000,
            mclab.uplink_source(uplink, pattern=RANDOM),
            mclab.awgn(0, 2, 12),
            mclab.group_demodulator(uplink, halfband, 31, [4]),
        )
        self.assertIn(report["fault"], ("no_match", "other_pattern"))
        self.assertEqual(report["bits"], 0)

    def test_the_mappers_warn_once_of_packed_bytes(self):
        script = """
from gnuradio import blocks, gr, mclab
for packed in (False, True):
    for block in (mclab.qam_mapper(), mclab.coded_mapper(4, "1/2", 500), mclab.conv_encoder()):
        graph = gr.top_block()
        sink = blocks.null_sink(block.output_signature().sizeof_stream_item(0))
        graph.connect(mclab.prbs_source(packed=packed), blocks.head(1, 200000), block, sink)
        graph.run()
"""
        result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
        self.assertEqual((result.stdout + result.stderr).count("all but the lowest are dropped"), 3)


class Interval(support.TestCase):
    def test_it_holds_the_ber_of_the_doppler_labs_fading(self):
        def holds(seed):
            graph, probe = gr.top_block(), mclab.ber_probe(RANDOM)
            paths, equalizer = mclab.profile("EXPONENTIAL_17", 20e6), mclab.one_tap_equalizer()
            fading = mclab.fading(paths, 0, 20e6, 80 * 128, False, 64, 16, 52, seed)
            graph.connect(
                mclab.prbs_source(RANDOM),
                blocks.head(1, 2_000_000),
                mclab.qam_mapper(4),
                mclab.ofdm_modulator(64, 16, 52),
                fading,
                mclab.awgn(30, 2, 1, seed),
                mclab.ofdm_demodulator(64, 16, 52),
                equalizer,
                mclab.qam_demapper(4),
                probe,
            )
            graph.connect((fading, 1), (equalizer, 1))
            graph.run()
            return probe.report()["ci_low"] < 2.498e-4 < probe.report()["ci_high"]

        self.assertGreaterEqual(sum(map(holds, range(20))), 16)  # 95% fails this once in 400


class Pattern(support.TestCase):
    def test_the_random_pattern_makes_no_peaks_in_ofdm(self):
        def errors(order):
            return probed(
                mclab.ber_probe(order),
                17_000_000,
                mclab.prbs_source(order),
                mclab.qam_mapper(16),
                mclab.ofdm_modulator(256, 0, 128),
                mclab.amplifier("clipper", 5, input_power=0.5),
                mclab.awgn(40, 4),
                mclab.ofdm_demodulator(256, 0, 128),
                mclab.qam_demapper(16),
            )["errors"]

        self.assertGreater(errors(23), 100)
        self.assertLess(errors(RANDOM), 5)

    def test_the_pattern_stays_as_it_is(self):
        first = bytes(support.run(mclab.prbs_source(RANDOM, True))[:8].astype(np.uint8))
        self.assertEqual(first.hex(), "c0d94144b63441b9")


if __name__ == "__main__":
    support.main()
