"""`auto`, `budget` and the predictor block give a right number, or say that they cannot."""

import threading
from unittest import mock

import numpy as np
import pmt
from gnuradio import blocks, gr, mclab
from gnuradio.mclab import theory
from gnuradio.mclab.link import budgeting, study, table
from scipy import special

import bursts
import random_links
import support


def auto(**settings):
    return mclab.ber(**{"method": "auto", **settings}).points[0]


def offset_ber_on_a_grid(levels, size, cfo, ebn0_db):
    """Builds the interference's distribution one symbol at a time. Only the nearest thresholds
    count, which is enough at a low BER."""
    leaks = np.fft.fft(np.exp(2j * np.pi * cfo * np.arange(size) / size)) / size
    weights = leaks[1:] / leaks[0]
    grid = np.linspace(-1.5, 1.5, 75001)  # each shift blurs by a part of a step
    chances = np.where(np.arange(len(grid)) == len(grid) // 2, 1.0, 0)
    for weight in (*weights.real, *weights.imag):
        shifts = np.arange(1 - levels, levels, 2) * weight
        chances = np.mean([np.interp(grid - x, grid, chances, 0, 0) for x in shifts], axis=0)
    bits = np.log2(levels)
    sharpness = abs(leaks[0]) * np.sqrt(3 * bits * 10 ** (ebn0_db / 10) / (levels**2 - 1))
    return chances @ special.erfc((1 - grid) * sharpness) * (1 - 1 / levels) / bits


class Auto(support.TestCase):
    def test_a_frequency_offset_without_fading_is_exact(self):
        for levels, size, cfo, ebn0, simulated in (
            (4, 64, 0.05, 22, 5e-8),
            (2, 64, 0.15, 20, 8.6e-6),
            (2, 256, 0.12, 22, None),  # most interferers are in the crowd
        ):
            point = auto(qam=levels**2, fft=size, cfo=cfo, ebn0=ebn0)
            self.assertEqual((point["kind"], point["warning"]), ("exact", None))
            self.assertWithin(point["ber"] / offset_ber_on_a_grid(levels, size, cfo, ebn0), 1, 1e-3)
            if simulated:  # from a few dozen errors
                self.assertWithin(np.log(point["ber"] / simulated), 0, 0.35)

    def test_an_amplifier_is_sampled(self):
        for settings, simulated in (
            (dict(ibo=7, ebn0=25), 4.8e-5),
            (dict(ibo=9, amplifier="rapp", ebn0=22), 6.0e-6),
        ):
            point = auto(qam=64, **settings)
            self.assertEqual((point["kind"], point["stop"]), ("sampled", "precision"))
            self.assertWithin(point["ber"] / simulated, 1, 0.25)

    def test_meets_the_simulator_on_random_links(self):
        """The quick part of `./dev check prediction`."""
        for seed in range(2 * len(random_links.IMPAIRMENTS)):
            names, link = random_links.random_link(seed, 1e-4)
            with self.subTest(seed=seed, impairments=names):
                found = random_links.compare(link, random_links.predict(link, "auto", 3e6), 3e6)
                self.assertTrue(found.agrees, (link, found))

    def test_every_impairment_is_in_the_random_links(self):
        for entry in table.ENTRIES:
            if entry["group"] not in ("signal", "code", "noise", "receiver"):
                self.assertIn(entry["name"], [*random_links.IMPAIRMENTS, "fading"])


class RareEvents(support.TestCase):
    def test_plain_sampling_gives_a_bound_until_it_meets_the_deep_fades(self):
        for ebn0 in (50, 60):
            point = auto(channel="rayleigh", method="sa-mc", ebn0=ebn0, max_bits=3e6)
            self.assertEqual((point["upper_bound"], point["stop"]), (True, "bits"))
            self.assertGreater(point["ber"], theory.ideal_ber(ebn0, rice_k=0))
            self.assertIn("only a bound", point["warning"])

    def test_drawn_fades_do_not_hide_a_floor_from_rare_data(self):
        # In flat fading the offset's floor is that without fading. The fades add far less.
        link = dict(qam=16, cfo=0.06, ebn0=80)
        floor = auto(**link)["ber"]
        point = auto(**link, channel="rayleigh", max_bits=5e6)
        self.assertGreater(floor, 3 * theory.ideal_ber(80, 16, 0))
        self.assertEqual(point["stop"], "bits")
        self.assertGreater(point["ci_high"], floor)
        self.assertIsNotNone(point["warning"])

    def test_the_interval_covers_uneven_bursts(self):
        (covered,) = bursts.coverage(*bursts.LINKS["coded, urban"], trials=1000)
        self.assertGreaterEqual(covered, 0.93)


class Warnings(support.TestCase):
    def test_an_approximation_warns_outside_its_measured_range(self):
        selective = dict(channel="HIPERLAN2_B", ebn0=25)
        for method, settings, words in (
            ("analytic-full", dict(qam=64, ibo=7, ebn0=25), "orders of magnitude"),
            ("analytic", dict(qam=16, cfo=0.05, channel="rayleigh", ebn0=70), "orders of"),
            ("analytic", dict(qam=64, ibo=7, channel="HIPERLAN2_B", ebn0=45), "orders of"),
            ("analytic", dict(cfo=0.1, rice_k=50, **selective), "orders of magnitude"),
            ("gaussian", dict(adc="huynh"), "orders of magnitude"),
            ("analytic-independent", dict(cfo=0.1, **selective), "too high"),
            ("analytic", dict(cfo=0.1, **selective), None),
            ("gaussian", dict(adc="huynh", **selective), None),
            ("analytic-series", dict(ibo=8, **selective), None),
            ("analytic", {}, None),
        ):
            warning = auto(method=method, **{"ebn0": 10, **settings})["warning"]
            self.assertIn(words, warning) if words else self.assertIsNone(warning)

    def test_efdom_warns_in_its_floor(self):
        link = dict(method="efdom", channel="HIPERLAN2_B", doppler=0.01)
        self.assertIsNone(auto(**link, ebn0=10)["warning"])
        self.assertIn("too low", auto(**link, ebn0=35)["warning"])

    def test_the_table_marks_the_point(self):
        out = self.command("ber", "--ibo", 5, "--ebn0", 8, "--method", "analytic,sa-link")[1]
        self.assertRegex(out, r"approximate \[1\]\n.*precision\n\[1\] Warning: analytic takes")

    def test_a_singular_mismatch_warns_in_any_method(self):
        for method in ("sim", "auto"):
            point = auto(method=method, adc_gain=[0, -1], receiver="zf", ebn0=10)
            self.assertIn("singular", point["warning"])


class Budget(support.TestCase):
    def test_the_back_off_for_256_qam(self):
        found = self.command_json("budget", "--find", "ibo", "--qam", 256, "--target-ber", 1e-6)
        self.assertWithin(found["value"], 10.4, 0.1)
        self.assertEqual(
            (found["method"], found["check"]["method"], found["check"]["agrees"], found["warning"]),
            ("sa-link", "sim", True, None),
        )

    def test_every_impairment_costs_what_was_allowed(self):
        needs = {
            "adc_scale": {"adc": "huynh"},
            "doppler": {"channel": "exp:4:1"},
            "phase_noise": {"phase_noise": "1e4:-80,1e6:-120"},
            "clock_ppm": {"fft": 256},
        }
        for name in sorted({*budgeting.LIMITS} - {"timing"}):
            with self.subTest(name):
                link = {"qam": 16, **needs.get(name, {})}
                found = mclab.budget(name, 3e-3, 1, **link)
                self.assertEqual((found.at_limit, found.check["agrees"]), (False, True))
                rice_k = 0 if "channel" in link else np.inf
                self.assertWithin(theory.ideal_ber(found.ebn0_db, 16, rice_k), 3e-3, 1e-7)
                self.assertWithin(found.ber / 3e-3, 1, 0.07 if found.kind != "exact" else 1e-3)

    def test_a_late_window_is_allowed_up_to_the_next_symbols_first_sample(self):
        found = mclab.budget("timing", 1e-4, 1, qam=64, active=52)
        self.assertTrue(0.49 < found.value < 0.5 and found.ber < 1e-4, found)

    def test_the_check_exposes_an_approximation(self):
        flags = ("--find", "ibo", "--qam", 64, "--target-ber", 1e-5, "--method", "analytic")
        out = self.command("budget", *flags)[1]
        self.assertIn("As a check, sim gives", out)
        self.assertIn("sim does not confirm this answer", out)

    def test_a_code_and_real_receivers_are_simulated(self):
        for link in ({"code": "1/2"}, {"estimator": "ls"}, {"cancel": "ici", "qam": 64}):
            with self.subTest(**link):
                found = mclab.budget("linewidth", 1e-2, 1, **link, max_bits=1e6)
                self.assertEqual((found.kind, found.check["agrees"]), ("simulated", True))
                there = dict(linewidth=found.value, ebn0=found.ebn0_db + 1)
                again = auto(**link, **there, precision=0.1, seed=9)
                self.assertEqual(again["method"], "sim")
                self.assertAgrees(again, 1e-2, 1e-3)

    def test_a_floor_is_named(self):
        floor = auto(qam=64, cfo=0.3, ebn0=200)["ber"]
        self.assertRefused(
            f"even without ibo: its floor is about {floor:.1e}",
            *("budget", "--find", "ibo", "--cfo", 0.3, "--qam", 64),
        )


class Block(support.TestCase):
    def report_through(self, predictor):
        messages, graph = blocks.message_debug(), gr.top_block()
        graph.msg_connect(predictor, "report", messages, "store")
        with support.running(graph):
            predictor.annotate(pmt.to_pmt({"ber": 0.1}))
            support.wait_until(messages.num_messages)
        graph.disconnect_all()
        return pmt.to_python(messages.get_message(0))

    def test_follows_its_settings_and_says_what_kind_of_number_it_has(self):
        predictor = mclab.ber_predictor({"ebn0": 4})
        self.assertWithin(predictor.ber(), theory.ideal_ber(4), 1e-15)
        for settings, kind in (
            ({"ebn0": 9, "channel": "rayleigh"}, "exact"),
            ({"ebn0": 12, "qam": 16, "ibo": 5}, "sampled"),
            ({"ebn0": 2, "code": "1/2"}, "simulated"),
        ):
            predictor.set_settings(settings)
            self.assertAgrees(auto(**settings, method="sim", seed=5), predictor.ber())
            report = self.report_through(predictor)
            self.assertEqual(
                (report["predicted"], report["predicted_kind"]), (predictor.ber(), kind)
            )

    def test_a_bound_or_a_refusal_is_not_shown_as_a_value(self):
        for settings, kind, words in (
            ({"ebn0": 20, "code": "1/2", "max_bits": 1e5}, "bound", "is below"),
            ({"code": "1/2", "method": "exact"}, "none", "assumes an uncoded link"),
        ):
            predictor = mclab.ber_predictor(settings)
            self.assertIsNone(predictor.ber())
            self.assertIn(words, predictor.reason())
            self.assertEqual(self.report_through(predictor)["predicted_kind"], kind)

    def test_reports_and_new_settings_do_not_wait_for_a_slow_prediction(self):
        release = threading.Event()
        self.addCleanup(release.set)

        def slow(point):
            release.wait()
            return study.best(point)

        with mock.patch.dict(study.METHODS, auto=slow):
            predictor = mclab.ber_predictor({"ebn0": 4})
            predictor.set_settings({"ebn0": 5})
            report = self.report_through(predictor)
            self.assertEqual((report["predicted"], report["predicted_kind"]), (None, "pending"))
            release.set()
            self.assertWithin(predictor.ber(), theory.ideal_ber(5), 1e-15)


if __name__ == "__main__":
    support.main()
