"""The recipes for GNU Radio's own blocks give the error rates that theory says."""

import contextlib
import io

import numpy as np
from gnuradio import blocks, digital, fec, gr, mclab
from scipy.special import erfc

import catalog
import reference
import support

QAM16_LEVELS = np.array([-3, -1, 3, 1]) / np.sqrt(10)


def q_function(x):
    return erfc(x / np.sqrt(2)) / 2


def qam16_ber(ebn0_db):
    x = np.sqrt(0.8 * 10 ** (ebn0_db / 10))
    return (3 * q_function(x) + 2 * q_function(3 * x) - q_function(5 * x)) / 4


class Recipes(support.TestCase):
    def run_recipe(self, name, **parameters):
        """The flowgraph after its run, and what it prints."""
        program = {"__name__": name}
        exec(catalog.generated(f"recipes/{name}", self.folder), program)
        graph = program[name](**parameters)
        graph.run()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            program["snippets_main_after_stop"](graph)
        return graph, printed.getvalue()

    def assertRate(self, name, expected, burst=1):
        """Within four standard errors, if errors come in bursts of about this many."""
        graph, printed = self.run_recipe(name)
        report = graph.probe.report()
        self.assertGreater(report["bits"], 3.9e5)
        self.assertIn(f"{report['errors']} errors", printed)
        spread = np.sqrt(burst / (expected * report["bits"]))
        self.assertWithin(report["ber"] / expected, 1, 4 * spread)

    def test_the_stock_ofdm_link_works_at_20_db_and_fails_at_0(self):
        printed = self.run_recipe("stock_ofdm", packets=60)[1]
        self.assertGreaterEqual(int(printed.split()[0]), 56)  # the last ones stay in the receiver
        self.assertRegex(self.run_recipe("stock_ofdm", packets=60, ebn0=0)[1], "^0 of 60")

    def test_the_stock_allocator_fft_and_prefixer(self):
        self.assertRate("stock_allocator", qam16_ber(8))

    def test_the_stock_modulator(self):
        self.assertRate("stock_modulator", q_function(np.sqrt(2 * 10**0.6)))

    def test_a_stock_constellation_and_the_shifted_fft(self):
        self.assertRate("stock_constellation", qam16_ber(8))

    def test_the_stock_encoder(self):
        (expected,) = (ber for rate, _, ber in reference.CODED_AWGN if rate == "1/2")
        self.assertRate("stock_code", expected, burst=10)

    def test_the_stock_code_is_ours_in_both_directions(self):
        bits = support.random_bits(3000)
        code = fec.cc_encoder_make(1000, 7, 2, [79, 109], 0, fec.CC_TERMINATED, False)
        coded = support.run(mclab.conv_encoder("1/2", 1000), bits)
        np.testing.assert_array_equal(support.run(fec.encoder(code, 1, 1), bits), coded)
        code = fec.cc_decoder.make(1000, 7, 2, [79, 109], 0, -1, fec.CC_TERMINATED, False)
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        soft = support.source_of(np.tile(2.0 * coded - 1, 2))
        graph.connect(soft, fec.extended_decoder(code, threading=None, puncpat="11"), sink)
        graph.run()
        np.testing.assert_array_equal(sink.data()[:3000], bits)

    def test_how_the_stock_constellations_differ_from_ours(self):
        def ours(order):
            n = order.bit_length() - 1
            labels = np.arange(order)[:, None] >> np.arange(n)[::-1] & 1
            return support.run(mclab.qam_mapper(order), labels.ravel())

        np.testing.assert_allclose(digital.constellation_bpsk().points(), ours(2))
        qpsk = np.array(digital.constellation_qpsk().points())
        np.testing.assert_allclose(qpsk[[0, 2, 1, 3]] / abs(qpsk[0]), ours(4), atol=1e-6)
        np.testing.assert_allclose(
            np.add.outer(QAM16_LEVELS, 1j * QAM16_LEVELS).ravel(), ours(16), atol=1e-6
        )
        self.assertGreater(max(abs(digital.constellation_16qam().points() - ours(16))), 1)


if __name__ == "__main__":
    support.main()
