"""The lab on frequency offset."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, SYMBOL


def _sincs(offset: float) -> Plot:
    """What the bin at 0 takes from a carrier at each frequency is also that carrier's spectrum."""
    f, others = np.linspace(-3.5, 3.5, 141), np.array([-3, -2, -1, 1, 2, 3])
    sincs = [Series("", f, np.sinc(f - k - offset), color=GREY) for k in (-2, -1, 1, 2)]
    series = [
        *sincs,
        Series("a carrier", f, np.sinc(f - offset)),
        Series("its bin", [0], [np.sinc(offset)], "dots"),
        Series("its leak", others, np.sinc(others - offset), "dots", 1),
    ]
    return Plot("Carriers and bins", "frequency (FFT bins)", "amplitude", series, (-0.35, 1.1))


class Offset(Lab):
    name = "offset"
    title = "Frequency offset and interference between carriers"
    intro = (
        "16-QAM on 52 of 64 carriers, in white noise. The receiver's oscillator is off by a"
        " fraction of the carrier spacing. Tracking removes the phase that all carriers share."
    )
    why = (
        "An offset turns all points together, a little more with each symbol, and tracking undoes"
        " that. But each carrier's spectrum has its nulls on the other carriers, and an offset of e"
        " spacings makes the FFT sample beside those nulls. About (pi e)^2 / 3 of the power leaks."
        " The leak grows with the signal, so more transmit power does not help."
    )
    question = "At 2.4 GHz, with carriers 312.5 kHz apart, how many ppm is an offset of 0.05?"
    sliders = (
        Slider(
            "offset",
            "Offset (carrier spacings)",
            *(0, 0.3, 0.001, 0.05),
            grid=(0, 0.002, 0.02, 0.05, 0.08, 0.12, 0.2, 0.3),
        ),
        ebn0_slider(14, 6, 10, 20, 30, 40),
    )
    switches = (Switch("tracking", "Track the common phase", True),)
    reading_labels = {"evm": "Error (dB)", "turn": "Turn in a symbol (degrees)"}
    steps = (
        Step(
            "Set the offset to 0 and Eb/N0 to 10 dB.",
            "A BER of {ber}, as for 16-QAM on one carrier.",
            {"offset": 0, "ebn0": 10},
            {"ber": 1.8e-3},
        ),
        Step(
            "Set an offset of 0.002 at 30 dB, and turn tracking off.",
            "The points turn into arcs, by {turn} degrees a symbol.",
            {"offset": 0.002, "ebn0": 30, "tracking": False},
            {"turn": 0.9},
        ),
        Step(
            "Track again, with an offset of 0.05 at 40 dB.",
            "The points swell without noise. The error is {evm} dB.",
            {"ebn0": 40},
            {"evm": -21},
        ),
        Step(
            "Raise the offset to 0.12.",
            "The leak alone makes a BER of {ber}.",
            {"offset": 0.12, "ebn0": 40},
            {"ber": 1.2e-2},
        ),
        Step(
            "Send a tenth of the power: 30 dB.",
            "Hardly worse, at {ber}. This is an error floor.",
            {"offset": 0.12, "ebn0": 30},
            {"ber": 1.2e-2},
        ),
    )

    def link(self, values: Values) -> dict[str, Any]:
        return {"qam": 16, "active": ACTIVE, "cfo": values["offset"]}

    def trust(self, values: Values) -> Trust:
        return "holds" if values["tracking"] else "none"

    def view(self, values: Values) -> View:
        symbols = 100
        sent = signals.random_points(symbols * ACTIVE)
        turned, carrier = (native.frequency_offset(values["offset"], FFT) for _ in range(2))
        noise = native.awgn(values["ebn0"])
        points = signals.run(sent, signals.modulator(), turned, noise, signals.demodulator())
        common = (
            signals.run(np.ones(symbols * SYMBOL), carrier, signals.demodulator(1)) / FFT**0.5
        )
        if values["tracking"]:
            points = points / common.repeat(ACTIVE)
        readings = {
            "evm": signals.evm_db(points, sent),
            "turn": np.angle(common[1] / common[0], deg=True),
        }
        return View(
            points[: signals.SHOWN], [_sincs(values["offset"])], readings, sent[: signals.SHOWN]
        )
