"""The lab on the FFT window and the sampling clock."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from .lab import Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, FRAME, PREFIX, SYMBOL


def _window(timing: int, clock_ppm: float) -> Plot:
    symbols, ends = np.arange(FRAME), [0, FRAME - 1]
    start = timing - symbols * SYMBOL * clock_ppm * 1e-6  # a fast clock comes ever earlier
    series = [
        Series("safe: the prefix", [*ends, np.nan, *ends], [0, 0, np.nan, -16, -16], "dashed", 2),
        Series("window", symbols, start, "dots", 1),
    ]
    return Plot("Window", "symbol of the frame", "start (samples late)", series, (-28, 8))


class Timing(Lab):
    name = "timing"
    title = "The FFT window and the sampling clock"
    intro = (
        "16-QAM on 52 of 64 carriers, in frames of 16 symbols. The receiver places its window anew"
        " for each frame, and learns each carrier's phase from the pilots that fill every eighth."
    )
    why = (
        "A window that starts inside the prefix still holds whole periods of every carrier. It only"
        " turns carrier k by an angle that grows with k, and the pilots take that for the channel."
        " A late window takes in the next symbol at once: t samples cost 2t/64 of the power.\n\n"
        "A wrong clock moves the window a little with each symbol, so the outer carriers turn"
        " between pilots. Tracking follows that. It also puts carrier k off its bin by k times the"
        " error, and that leak stays."
    )
    question = (
        "Crystals are good to 20 ppm. After how many symbols does a window in the middle of this"
        " prefix leave it?"
    )
    sliders = (
        Slider("timing", "Window (samples late)", -16, 1, 1, -8, (-16, -8, -2, 0, 1)),
        Slider("clock", "Clock error (ppm)", 0, 2000, 100, 0, (0, 500, 1000, 1500, 2000)),
        ebn0_slider(14, 10, 20, 40),
    )
    switches = (Switch("tracking", "Track the drift"),)
    steps = (
        Step(
            "Start the window 8 samples early, at 10 dB.",
            "A BER of {ber}, for noise in the signal and in the pilots.",
            {"ebn0": 10},
            {"ber": 8.3e-3},
        ),
        Step(
            "At 40 dB, start it 16 early, where the prefix begins.",
            "Still clean: the error is {evm} dB.",
            {"timing": -16, "ebn0": 40},
            {"evm": -44},
        ),
        Step(
            "Start it just one sample late.",
            "The next symbol gets in, and makes a floor of {ber}.",
            {"timing": 1, "ebn0": 40},
            {"ber": 8.1e-3},
        ),
        Step(
            "Return to 8 early, with a clock that is 1500 ppm fast.",
            "The outer carriers turn between pilots. The BER is {ber}.",
            {"clock": 1500, "ebn0": 40},
            {"ber": 1.6e-2},
        ),
        Step(
            "Track the drift.",
            "Only the leak between carriers is left, at {evm} dB.",
            {"clock": 1500, "ebn0": 40, "tracking": True},
            {"evm": -25},
        ),
    )
    noisy_plots = True

    def link(self, values: Values) -> dict[str, Any]:
        return {
            "qam": 16,
            "active": ACTIVE,
            "cp": PREFIX,
            "frame_symbols": FRAME,
            "estimator": "ls",
            "pilots": "block",
            "pilot_period": 8,
            "tracking": "on" if values["tracking"] else "off",
            "timing": values["timing"],
            "clock_ppm": values["clock"],
        }

    def trust(self, values: Values) -> Trust:
        """The simulator's window neither drifts out of the prefix, nor rings near its ends."""
        if not values["clock"]:
            return "holds"
        last = values["timing"] - FRAME * SYMBOL * values["clock"] * 1e-6
        return "approximate" if values["timing"] <= -3 and last >= 3 - PREFIX else "none"

    def view(self, values: Values) -> View:
        layout, frames = (FFT, PREFIX, ACTIVE, FRAME, "block", 0, 8), 8
        carriers, length = signals.data_carriers(*layout[4:]), FRAME * SYMBOL
        sent = signals.random_points((frames + 1) * len(carriers))
        samples = signals.run(
            sent,
            native.pilot_inserter(*layout),
            signals.modulator(),
            native.awgn(values["ebn0"]),
            native.sampling_clock(values["clock"], values["timing"]),
        )
        starts = np.rint(np.arange(frames) * length * (1 + values["clock"] * 1e-6)).astype(int)
        receiver = native.ofdm_receiver(*layout, "ls", values["tracking"])
        points = signals.run(samples[starts[:, None] + np.arange(length)], receiver)
        plots = [
            _window(values["timing"], values["clock"]),
            signals.error_by_carrier(points, sent, carriers),
        ]
        shown = slice(len(points) - signals.SHOWN, len(points))
        return View(points[shown], plots, {"evm": signals.evm_db(points, sent)}, sent[shown])
