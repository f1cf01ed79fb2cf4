"""Each entry of the table of impairments, in the simulator, the predictors and a stream."""

import functools
import json
import subprocess
import sys
import warnings

import numpy as np
from gnuradio import mclab
from gnuradio.mclab.link import study, table
from gnuradio.mclab.link.settings import settings_of
from gnuradio.mclab.recordings import impairing

import support
from plain_link import CASES, FFT, LINK, Link


@functools.lru_cache
def expected(name):
    link = Link(CASES[name].ebn0, 6000)
    CASES[name].apply(link)
    return link.ber()


def point_of(name, **more):
    case = CASES[name]
    return mclab.ber(**{**LINK, **case.settings, **more}, ebn0=case.ebn0, precision=0.02).points[0]


class EveryEntry(support.TestCase):
    def test_has_a_case_that_turns_it_on(self):
        for entry in table.ENTRIES:
            if entry["group"] not in ("signal", "code", "noise", "receiver"):
                point = study.STUDY.point(**LINK, **CASES[entry["name"]].settings)
                self.assertIn(entry["name"], mclab.core.impairments_of(settings_of(point)))

    def test_changes_the_simulated_ber_as_in_numpy(self):
        for name, case in CASES.items():
            with self.subTest(name):
                ber, error = expected(name)
                self.assertGreater(ber - 8 * error, mclab.core.ideal_ber(16, case.ebn0, np.inf))
                self.assertAgrees(point_of(name), ber, 4 * error)

    def test_is_modelled_or_refused_by_every_predictor(self):
        for name, case in CASES.items():
            ber, error = expected(name)
            for method in study.PREDICTORS:
                with self.subTest(name, method=method):
                    try:
                        point = point_of(name, method=method)
                    except ValueError as refusal:
                        self.assertRegex(str(refusal), f"^{method} assumes")
                        continue
                    if point["kind"] == "approximate":
                        self.assertTrue(ber / 2 < point["ber"] < 2 * ber, point)
                    else:
                        self.assertAgrees(point, ber, 4 * error)

    def test_changes_a_stream_as_in_numpy(self):
        for name, case in CASES.items():
            if case.stream is None:
                continue
            with self.subTest(name):
                link = Link(np.inf, 50)
                chain = impairing.impairer_for(case.stream, FFT, 1)
                out = chain.process(np.append(link.samples, np.zeros(chain.flush)))[chain.delay :]
                case.apply(link)
                wanted = link.samples.ravel()
                self.assertLess(support.decibels(out[: len(wanted)] - wanted, wanted), -100)

    def test_a_stream_gets_its_noise_and_phase_noise(self):
        ones = np.ones(200000)
        noise = impairing.impairer_for({"snr": 20}, None, 1).process(ones) - 1
        self.assertWithin(support.decibels(noise, ones), -20, 0.04)
        phasors = impairing.impairer_for({"linewidth": 100}, 1e6, 1).process(ones)
        steps = np.angle(phasors[1:] * phasors[:-1].conj())
        self.assertWithin(steps.var() / (2 * np.pi * 1e-4), 1, 4 * np.sqrt(2 / len(steps)))

    def test_is_in_the_manual(self):
        script = support.ROOT / "tools" / "parameter_docs.py"
        page = subprocess.check_output([sys.executable, script], text=True)
        self.assertEqual(page, (support.ROOT / "docs/parameters.md").read_text(), "./dev format")


class SettingsWithoutEffect(support.TestCase):
    RELEASED = {
        "amplifier": ("saleh", "ibo or obo"),
        "smoothness": (3, "amplifier rapp"),
        "adc_full_scale": (2, "adc_bits"),
        "training": (4, "receiver zf-estimated"),
        "equalizer_taps": (3, "receiver zf or receiver zf-estimated"),
        "soft_bits": (3, "code"),
        "efdom_without": ("ici", "method efdom"),
        "delays": ("sinc", "a fading channel"),
        "adc_seed": (3, "adc random"),
        "receiver": ("zf", "adc, adc_gain"),
    }

    def test_released_ones_get_a_warning(self):
        for name, (value, need) in self.RELEASED.items():
            words = f"{name} has no effect without {need}"
            flag = "--" + name.replace("_", "-")
            status, _, err = self.command("ber", "--ebn0", 0, flag, value)
            self.assertEqual((status, err.count("\n")), (0, 1), err)
            self.assertIn(f"warning: {words}", err)
            with self.assertWarnsRegex(UserWarning, words):
                mclab.ber(ebn0=0, **{name: value})

    def test_the_warning_names_the_first_cause(self):
        _, _, err = self.command("ber", "--ebn0", 0, "--amplifier", "rapp", "--smoothness", 2)
        self.assertIn("smoothness has no effect without ibo or obo", err)

    def test_a_recording_gets_the_same_warning(self):
        np.save(self.folder / "in.npy", support.white_noise(100))
        _, _, err = self.command(
            "impair", self.folder / "in.npy", "--amplifier", "saleh", "-o", self.folder / "out.npy"
        )
        self.assertIn("amplifier has no effect without ibo or obo", err)

    def test_new_ones_are_refused(self):
        for words, *flags in (
            ("tone_at has no effect without tone_dbc", "--tone-at", 3),
            ("oversample has no effect without ibo or obo", "--oversample", 4),
            ("without amplifier memory", "--ibo", 6, "--amplifier-terms", "1:0:1:0"),
            ("without one of the profiles TDL-A", "--channel", "EVA", "--delay-spread", 1e-7),
        ):
            self.assertRefused(words, "ber", *flags)
        self.assertRaisesRegex(ValueError, "tone_at has no effect", mclab.ber, tone_at=3)

    def test_one_point_of_a_sweep_is_enough(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            mclab.ber(ebn0=0, ibo=3, amplifier=["clipper", "rapp"], smoothness=3)
            mclab.ber(ebn0=0, code=["none", "1/2"], soft_bits=3)
            mclab.budget("ibo", 1e-2, 1, amplifier="rapp", smoothness=3)
            mclab.ber(**mclab.ber(ebn0=0).scenario)


class Checkpoints(support.TestCase):
    def saved(self, release, *flags):
        path = self.folder / "saved.json"
        path.unlink(missing_ok=True)
        command = ("ber", "--ebn0", 0, *flags, "-o", path)
        self.command_json(*command)
        document = {**json.loads(path.read_text()), "mclab_version": release}
        path.write_text(json.dumps(document))
        return command, path

    def assertKeptAndRefused(self, words, command, path):
        before = path.read_bytes()
        self.assertRefused(words, *command)
        self.assertEqual(path.read_bytes(), before)
        self.assertTrue(mclab.load_results(path).points)

    def test_one_that_no_correction_affects_resumes(self):
        command, _ = self.saved("0.1.0", "--cfo", 0.1)
        self.assertTrue(self.command_json(*command)["complete"])

    def test_one_that_a_correction_affects_is_refused(self):
        for words, *flags in (
            ("fixed channel over idle", "--channel", "ponnuru", "--active", 32),
            ("FFT window early", "--channel", "RAYLEIGH", "--delays", "sinc", "--cp", "4,8"),
            ("sinc delays over idle", "--channel", "HIPERLAN2_A", "--delays=sinc", "--active=52"),
        ):
            self.assertKeptAndRefused(words, *self.saved("0.1.0", *flags))
            self.command_json(*self.saved(mclab.__version__, *flags)[0])

    def test_one_from_a_later_release_is_refused(self):
        self.assertKeptAndRefused("a later release", *self.saved("99.0.0"))

    def test_one_by_another_method_is_refused(self):
        command, path = self.saved("0.1.0", "--method", "auto")
        path.write_text(path.read_text().replace('"exact"', '"analytic-full"'))
        self.assertKeptAndRefused("it used analytic-full where exact is now chosen", command, path)


if __name__ == "__main__":
    support.main()
