"""The simulator's real receivers: estimators, cancellers and the predistorter."""

import numpy as np
from gnuradio import mclab
from gnuradio.mclab.link.settings import settings_of
from gnuradio.mclab.link.study import STUDY

import support

URBAN = {"channel": "COST207_TU6", "fft": 256}


def point_of(ebn0, bits=4e5, **settings):
    settings = {"frame_symbols": 16, "max_bits": bits, "min_errors": 10**9, **settings}
    return mclab.ber(ebn0=ebn0, workers=1, **settings).points[0]


def ber_of(*arguments, **settings):
    point = point_of(*arguments, **settings)
    return point["errors"] / point["bits"]


class Estimators(support.TestCase):
    def test_pilots_do_not_count_in_ebn0(self):
        # Half the points are pilots. Over so long a frame the estimate's error is negligible.
        long = {"qam": 16, "frame_symbols": 500, "estimator": "mmse", "tracking": "off"}
        point = point_of(7, 2e6, pilot_spacing=2, **long)
        self.assertEqual(point["bits"], point["frames"] * 500 * 31 * 4)
        self.assertAgrees(point, mclab.core.ideal_ber(16, 7, np.inf))

    def test_least_squares_in_rayleigh_fading_follows_the_closed_form(self):
        # Each data point lies midway between two pilots, so its estimate has half their noise.
        link = {"qam": 2, "channel": "RAYLEIGH", "fft": 5, "frame_symbols": 1, "pilot_spacing": 2}
        noise = 10 ** (-5 / 10)
        correlation = 1 / np.sqrt((1 + noise) * (1 + noise / 2))
        point = point_of(5, 1e5, estimator="ls", tracking="off", **link)
        self.assertAgrees(point, (1 - correlation) / 2)

    def test_mmse_lies_between_the_ideal_receiver_and_least_squares(self):
        link = {"qam": 16, "channel": "ponnuru", "active": 52}
        for pilots in ("comb", "block", "scattered"):
            mmse, ls = (ber_of(12, estimator=it, pilots=pilots, **link) for it in ("mmse", "ls"))
            self.assertTrue(ber_of(12, **link) < mmse < min(ls, ber_of(11, **link)), pilots)

    def test_tracking_follows_the_common_phase(self):
        link = {"qam": 16, "linewidth": 0.002, "estimator": "mmse", "pilots": "block"}
        self.assertLess(10 * ber_of(17, **link), ber_of(17, tracking="off", **link))

    def test_a_code_fills_the_points_between_the_pilots(self):
        link = {
            "qam": 16,
            "code": "1/2",
            "estimator": "mmse",
            "pilots": "scattered",
            "cancel": "iq",
        }
        point = point_of(9, 1e5, iq_gain_db=1, **link)
        self.assertEqual(point["errors"], 0)
        self.assertGreater(point["ser"], 0.03)

    def test_what_the_receiver_cannot_resolve_gets_a_warning(self):
        for words, settings in {
            "too far apart": {"channel": "HIPERLAN2_B", "estimator": "mmse", "pilot_spacing": 8},
            "half the symbol rate": {"cfo": 0.41, "cp": 16, "cancel": "ici"},
        }.items():
            self.assertIn(words, mclab.core.link(settings_of(STUDY.point(**settings))).warning)

    def test_what_cannot_work_is_refused(self):
        for words, flags in {
            "pilots has no effect without estimator": "--pilots block",
            "pilot_period has no effect": "--estimator ls --pilot-period 8",
            "pilots fill the frame": "--estimator ls --pilots block --frame-symbols 2",
            "3 symbols or more": "--cancel ici --frame-symbols 2",
            "only with the plain receiver": "--cancel iq --adc random --receiver zf",
            "a receiver that knows the channel": "--estimator mmse --method exact",
            "assumes no canceller": "--cancel ici --cfo 0.1 --method analytic",
            "amplifier without memory": "--cancel clipping --ibo 9 --amplifier memory",
            "without a predistorter": "--cancel clipping --ibo 9 --predistorter 1",
        }.items():
            with self.subTest(flags):
                self.assertRefused(words, "ber", "--ebn0", 5, *flags.split())


class Cancellers(support.TestCase):
    def test_each_lowers_its_floor_tenfold(self):
        for cancel, link in (
            ("ici", {"qam": 16, "cfo": -0.3}),
            ("ici", {"qam": 64, "linewidth": 0.005}),
            ("ici", {"qam": 16, "doppler": 0.05, **URBAN}),
            ("clipping", {"qam": 64, "ibo": 4, "fft": 256, "active": 200}),
            ("clipping", {"qam": 64, "ibo": 4, "amplifier": "rapp", "oversample": 4}),
            ("iq", {"qam": 256, "iq_gain_db": 1, "iq_phase_deg": 5}),
            ("iq", {"qam": 64, "iq_gain_db": 0.5, "tx_iq_phase_deg": 4, **URBAN}),
            ("ici,clipping,iq", {"qam": 64, "cfo": 0.2, "ibo": 6, "iq_gain_db": 2}),
        ):
            for estimator in ("ideal", "mmse"):
                with self.subTest(cancel, estimator=estimator, **link):
                    floor = ber_of(50, 3e5, estimator=estimator, **link)
                    left = ber_of(50, 3e5, estimator=estimator, cancel=cancel, **link)
                    self.assertGreater(floor, 1e-3)
                    self.assertLess(left, floor / 10)

    def test_a_deep_fade_is_solved_jointly(self):
        # Subtracting the interference of the decisions gains only 3 times here.
        link = {"qam": 16, "doppler": 0.1, "channel": "RAYLEIGH"}
        self.assertLess(ber_of(50, cancel="ici", **link), ber_of(50, **link) / 10)

    def test_the_estimates_stay_put_over_many_rounds(self):
        faults = {"tx_iq_phase_deg": 4, "iq_gain_db": 0.5, "cfo": 0.1, "channel": "ponnuru"}
        self.assertEqual(ber_of(60, 3e4, qam=256, cancel="ici,iq", cancel_rounds=32, **faults), 0)

    def test_none_costs_two_tenths_of_a_db_with_nothing_to_cancel(self):
        # The seed gives each pair the same data, channels and noise.
        for link, ebn0 in (({"qam": 16}, 8), ({"qam": 64, **URBAN}, 20)):
            for estimator in ("ideal", "ls", "mmse"):
                with self.subTest(estimator, **link):
                    same = {"estimator": estimator, "ibo": 20, **link}
                    cancelled = ber_of(ebn0, cancel="ici,clipping,iq", **same)
                    self.assertLess(cancelled, ber_of(ebn0 - 0.2, **same))

    def test_an_offset_and_an_image_are_undone_down_to_the_closed_form(self):
        faults = {"cfo": 0.25, "iq_gain_db": -1, "iq_phase_deg": 6}
        point = point_of(9, 1e6, qam=16, cancel="ici,iq", **faults)
        self.assertAgrees(point, mclab.core.ideal_ber(16, 9, np.inf))


class Predistorter(support.TestCase):
    def test_it_lowers_the_amplifiers_floor_tenfold(self):
        for amplifier, ibo, memory in (("rapp", 10, 1), ("saleh", 15, 1), ("memory", 12, 4)):
            with self.subTest(amplifier):
                link = {"qam": 1024, "amplifier": amplifier, "ibo": ibo, "oversample": 4}
                floor = ber_of(50, **link)
                self.assertGreater(floor, 3e-4)
                self.assertLess(ber_of(50, predistorter=memory, **link), floor / 10)

    def test_it_leaves_ebn0_as_it_is(self):
        point = point_of(8, 1e6, qam=16, amplifier="saleh", ibo=16, active=40, predistorter=1)
        self.assertAgrees(point, mclab.core.ideal_ber(16, 8, np.inf))


if __name__ == "__main__":
    support.main()
