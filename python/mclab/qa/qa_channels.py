"""The channels of a link: their power on the data carriers, the FFT window, and the profiles."""

import numpy as np
from gnuradio import mclab

import support


def rayleigh_ber(qam, ebn0_db):
    return mclab.core.ideal_ber(qam, ebn0_db, 0)


class Channels(support.TestCase):
    def test_a_fixed_channel_has_unit_power_on_the_data_carriers(self):
        two_taps = {"taps": [[1, 0], [1, 0]]}
        (point,) = mclab.ber(channel=two_taps, active=32, ebn0=8, method="exact").points
        self.assertWithin(point["ber"], 4.8e-4, 0.05e-4)
        random = np.random.default_rng(3)
        for _ in range(10):
            taps = random.normal(size=(random.integers(2, 9), 2))
            carriers = random.choice(np.arange(-32, 32), random.integers(1, 64), replace=False)
            gains = np.abs(np.fft.fft(taps @ [1, 1j], 64)[carriers]) ** 2
            ber = np.mean(mclab.core.ideal_ber(4, 6 + 10 * np.log10(gains / gains.mean()), np.inf))
            exact, simulated = mclab.ber(
                channel={"taps": taps.tolist()}, carriers=carriers, ebn0=6, method=["exact", "sim"]
            ).points
            self.assertWithin(exact["ber"] / ber, 1, 1e-5)
            self.assertAgrees(simulated, ber)

    def test_sinc_delays_leave_the_window_where_the_prefix_covers_the_path(self):
        for cp in (0, 4):
            (point,) = mclab.ber(
                channel="RAYLEIGH", delays="sinc", qam=16, cp=cp, ebn0=40, min_errors=200
            ).points
            self.assertAgrees(point, rayleigh_ber(16, 40))
        self.assertWithin(rayleigh_ber(16, 40), 4.9e-5, 0.1e-5)

    def test_sinc_delays_keep_the_doppler_floor(self):
        nearest, sinc = mclab.ber(
            channel="RAYLEIGH",
            delays=["nearest", "sinc"],
            doppler=0.1,
            cp=2,
            ebn0=60,
            precision=0.05,
        ).points
        self.assertAgrees(sinc, nearest["ber"], nearest["ci_high"] - nearest["ci_low"])

    def test_a_path_between_samples_keeps_its_eb_n0_and_a_short_prefix_holds_most_of_it(self):
        halfway = {"paths": [[0.5, 1, "jakes", 1e9, 0]]}  # all but steady
        (point,) = mclab.ber(
            channel=halfway, delays="sinc", active=32, ebn0=7, min_errors=10000
        ).points
        self.assertAgrees(point, mclab.core.ideal_ber(4, 7, np.inf))
        (point,) = mclab.ber(channel=halfway, delays="sinc", active=32, cp=7, ebn0=7).points
        self.assertAgrees(point, mclab.core.ideal_ber(4, 7, np.inf))

    def test_the_3gpp_lte_and_itu_profiles_have_their_delay_spreads(self):
        spreads = {"TDL-A30": 30, "TDL-B100": 100, "TDL-C300": 300, "EPA": 43, "EVA": 357}
        spreads.update({"ETU": 991, "ITU-PedA": 46, "ITU-VehA": 370, "ITU-VehB": 4001})
        spreads.update({f"TDL-{letter}": 250 for letter in "ABCDE"})
        for name, nanoseconds in spreads.items():
            paths = mclab.profile(name, 1e9, delay_spread=250e-9 if len(name) == 5 else None)
            delays = np.array([path.delay for path in paths])
            powers = np.array([path.power + path.los_power for path in paths])
            spread = np.sqrt(np.cov(delays, aweights=powers, bias=True))
            self.assertWithin(spread / nanoseconds, 1, 0.01)

    def test_the_lines_of_sight_have_their_rice_factors(self):
        for name, over_all_db in (("TDL-D", 8.98), ("TDL-E", 9.27)):
            paths = mclab.profile(name)
            k = paths[0].los_power / sum(path.power for path in paths)
            self.assertWithin(10 * np.log10(k), over_all_db, 0.01)

    def test_an_snr_stays_when_the_constellation_changes(self):
        path, saved = self.write("twin.toml", "snr = 12\n"), self.folder / "saved.csv"
        for _ in range(2):  # the second time resumes
            found = self.command_json(
                "ber", path, "--qam", "4,16", "--code", "none,1/2", "--max-bits", 1e5, "-o", saved
            )
        ebn0 = [point["ebn0_db"] for point in found["points"]]
        np.testing.assert_allclose(ebn0, 12 - 10 * np.log10([2, 1, 4, 2]))
        self.assertAgrees(found["points"][2], mclab.core.ideal_ber(16, ebn0[2], np.inf))
        self.assertEqual(mclab.ber(path, ebn0=3).points[0]["ebn0_db"], 3)
        self.assertRefused("either ebn0 or snr", "ber", "--snr", 3, "--ebn0", 3)

    def test_a_link_takes_a_delay_spread(self):
        flags = ("ber", "--channel", "tdl-c", "--cp", 8, "--ebn0", 40, "--min-errors", 200)
        short, long = self.command_json(*flags, "--delay-spread", "30e-9,300e-9")["points"]
        self.assertAgrees(short, rayleigh_ber(4, 40))
        self.assertGreater(long["ber"], 100 * rayleigh_ber(4, 40))


if __name__ == "__main__":
    support.main()
