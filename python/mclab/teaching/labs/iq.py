"""The lab on IQ imbalance and DC."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from .lab import Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider
from .signals import FFT

_ACTIVE = 53  # with the carrier at 0 Hz, which DC hits
_NO_DC = -60  # the slider's end


class Iq(Lab):
    name = "iq"
    title = "IQ imbalance and DC"
    intro = (
        "16-QAM on 53 of 64 carriers, one of them at 0 Hz. The receiver's I and Q rails differ in"
        " gain, are not quite 90 degrees apart, and add a constant."
    )
    why = (
        "Only two equal rails at a right angle can tell a frequency from its negative. Otherwise"
        " carrier k also appears at -k, so each point has a small copy of the constellation. The"
        " corrector needs no pilots: I and Q of a true signal are equally strong and uncorrelated,"
        " and it makes them so again.\n\nDC is a tone on carrier 0. Its level is given against the"
        " whole signal, so against one of 53 carriers it is 17 dB higher."
    )
    question = "802.11 leaves carrier 0 idle. Why does DC still harm it under a frequency offset?"
    sliders = (
        Slider("gain", "Gain of I over Q (dB)", 0, 4, 0.1, 1, (0, 1, 2, 3)),
        Slider("phase", "Phase error (degrees)", 0, 20, 0.5, 5, (0, 5, 10, 15)),
        Slider("dc", "DC (dBc)", _NO_DC, -10, 1, _NO_DC, (_NO_DC, -30, -20)),
        ebn0_slider(14, 10, 40),
    )
    switches = (Switch("correct", "Correct the imbalance"),)
    reading_labels = {"image": "Image (dB)"}
    steps = (
        Step(
            "Set 1 dB and 5 degrees, at 40 dB.",
            "Each point becomes 16. The image is at {image} dB.",
            {"ebn0": 40},
            {"image": -23},
        ),
        Step(
            "Set 2 dB and 10 degrees, at 14 dB.",
            "The copies near the borders, and the BER is {ber}.",
            {"gain": 2, "phase": 10},
            {"ber": 2.3e-3},
        ),
        Step(
            "Correct the imbalance, at 10 dB.",
            "The BER is back on the ideal curve, at {ber}.",
            {"gain": 2, "phase": 10, "ebn0": 10, "correct": True},
            {"ber": 1.8e-3},
        ),
        Step(
            "Remove the imbalance, and add DC at -20 dBc, at 40 dB.",
            "One carrier of 53 is lost, which makes a floor of {ber}.",
            {"gain": 0, "phase": 0, "dc": -20, "ebn0": 40},
            {"ber": 3.5e-3},
        ),
    )
    noisy_plots = True

    def direct_gain(self, values: Values) -> complex:
        """What a carrier keeps of itself. The receiver divides by it, as any equalizer would."""
        if values["correct"]:
            return 1
        rail = 10 ** (values["gain"] / 40) * np.exp(-0.5j * np.radians(values["phase"]))
        return complex((rail + 1 / rail) / 2)

    def link(self, values: Values) -> dict[str, Any]:
        imbalance = {"iq_gain_db": values["gain"], "iq_phase_deg": values["phase"]}
        kept = {} if values["correct"] else imbalance
        return {"qam": 16, "active": _ACTIVE, "dc_dbc": values["dc"], **kept}

    def trust(self, values: Values) -> Trust:
        """The settings stand for a perfect corrector."""
        return "approximate" if values["correct"] else "holds"

    def view(self, values: Values) -> View:
        def mixer() -> list[Any]:
            imbalance = native.iq_imbalance(values["gain"], values["phase"])
            return [imbalance, native.spur(values["dc"], 0, FFT, _ACTIVE / FFT)]

        sent = signals.random_points(300 * _ACTIVE)
        samples = signals.run(
            sent, signals.modulator(_ACTIVE), native.awgn(values["ebn0"]), *mixer()
        )
        carriers = np.zeros((1, FFT))
        carriers[0, 8:21] = 1
        probe = signals.run(carriers, signals.modulator(0), *mixer())
        if values["correct"]:
            found = native.estimate_iq(samples)
            samples, probe = (
                native.correct_iq(x, found["gain_db"], found["phase_deg"]) for x in (samples, probe)
            )
        points = signals.run(samples, signals.demodulator(_ACTIVE)) / self.direct_gain(values)
        level = signals.decibels(np.abs(signals.run(probe, signals.demodulator(0))) ** 2)
        level, k = level - level[8], np.arange(8, 21)
        series = [
            Series("13 carriers", k, level[k], "bars"),
            Series("their images", -k, level[-k], "bars", 1),
            Series("DC", [0], level[:1], "bars", 2),
        ]
        plots = [
            Plot("Images", "carrier", "power (dB)", series, (-50, 10)),
            signals.error_by_carrier(points, sent, signals.numbers(_ACTIVE)),
        ]
        return View(points[: signals.SHOWN], plots, {"image": level[-8]})
