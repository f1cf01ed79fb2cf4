"""The lab on phase noise."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from .lab import Lab, Plot, Series, Slider, Step, Switch, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, FRAME, PREFIX, SYMBOL


def _wander(linewidth: float) -> Plot:
    symbols = 8
    carrier = signals.run(np.ones(symbols * SYMBOL), native.frequency_offset(0, FFT, linewidth))
    phase, time = np.degrees(np.unwrap(np.angle(carrier))), np.arange(len(carrier)) / SYMBOL
    common = np.full((symbols, SYMBOL), np.nan)
    common[:, PREFIX:] = phase.reshape(symbols, SYMBOL)[:, PREFIX:].mean(1, keepdims=True)
    series = [
        Series("oscillator", time, phase - phase.mean()),
        Series("each symbol's mean", time, common.ravel() - phase.mean(), color=1),
    ]
    return Plot("Phase", "time (symbols)", "phase (degrees)", series, (-45, 45))


class PhaseNoise(Lab):
    name = "phase-noise"
    title = "Phase noise: the common phase and the rest"
    intro = (
        "16-QAM on 52 of 64 carriers. The oscillator's phase takes a random walk, whose speed is"
        " given by the width of its spectral line. Every fourth symbol is all pilots."
    )
    why = (
        "The phase's mean over a symbol turns all its points alike, and a few pilots in each symbol"
        " can track that. The wander about the mean spreads each carrier over its neighbours: for a"
        " linewidth of w spacings, about pi w / 3 of the power. The canceller decides the points,"
        " compares the samples with those that the decisions would give, and so finds the wander."
    )
    question = "With the same oscillator, what happens to the leak if the FFT has 1024 points?"
    sliders = (
        Slider(
            "linewidth",
            "Linewidth (carrier spacings)",
            *(0, 0.02, 0.0005, 0.005),
            grid=(0, 0.001, 0.002, 0.005, 0.01, 0.02),
        ),
        ebn0_slider(16, 10, 25, 40),
    )
    switches = (
        Switch("tracking", "Track the common phase"),
        Switch("cancel", "Cancel the leak between carriers"),
    )
    steps = (
        Step(
            "Set a linewidth of 0.01 at 40 dB.",
            "The points smear into arcs, and the BER is {ber}.",
            {"linewidth": 0.01, "ebn0": 40},
            {"ber": 2.8e-2},
        ),
        Step(
            "Track the common phase.",
            "The arcs become round clouds, and the BER falls to {ber}.",
            {"linewidth": 0.01, "ebn0": 40, "tracking": True},
            {"ber": 8.1e-4},
        ),
        Step(
            "Cancel the leak too.",
            "The clouds shrink to an error of {evm} dB.",
            {"linewidth": 0.01, "ebn0": 40, "tracking": True, "cancel": True},
            {"evm": -29},
        ),
        Step(
            "Lower Eb/N0 to 10 dB.",
            "Noise hides the wander, and the BER is {ber}.",
            {"linewidth": 0.01, "ebn0": 10, "tracking": True, "cancel": True},
            {"ber": 7.1e-3},
        ),
    )

    def link(self, values: Values) -> dict[str, Any]:
        return {
            "qam": 16,
            "active": ACTIVE,
            "cp": PREFIX,
            "frame_symbols": FRAME,
            "linewidth": values["linewidth"],
            "estimator": "mmse",
            "pilots": "block",
            "tracking": "on" if values["tracking"] else "off",
            **({"cancel": "ici"} if values["cancel"] else {}),
        }

    def view(self, values: Values) -> View:
        layout = (FFT, PREFIX, ACTIVE, FRAME, "block")
        sent = signals.random_points(16 * len(signals.data_carriers("block")))
        points = signals.run(
            sent,
            native.pilot_inserter(*layout),
            signals.modulator(),
            native.frequency_offset(0, FFT, values["linewidth"]),
            native.awgn(values["ebn0"]),
            native.ofdm_receiver(*layout, tracking=values["tracking"], cancel_ici=values["cancel"]),
        )
        shown = points[:: len(points) // signals.SHOWN]
        return View(shown, [_wander(values["linewidth"])], {"evm": signals.evm_db(points, sent)})
