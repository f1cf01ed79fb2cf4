"""The lab on the power amplifier."""

from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from ... import mclab_python as native
from . import signals
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider

_FFT, _ACTIVE = 256, 128
_POWER = _ACTIVE / _FFT
_ROUNDS = 4  # of training, as in the simulator


def _amplified(x: np.ndarray, backoff: float, tables: dict[str, Any]) -> np.ndarray:
    amplifier = native.amplifier("rapp", backoff, False, _POWER, 2, True)
    return signals.run(x, native.predistorter(**tables), amplifier)


def _trained(x: np.ndarray, backoff: float) -> dict[str, Any]:
    """The predistorter's tables."""
    tables: dict[str, Any] = {}
    for _ in range(_ROUNDS):
        graph, store = gr.top_block(), blocks.message_debug()
        bent, trainer = native.predistorter(**tables), native.predistorter_trainer(1, len(x))
        graph.connect(blocks.vector_source_c(x.tolist()), bent, trainer)
        graph.connect(bent, native.amplifier("rapp", backoff, False, _POWER), (trainer, 1))
        graph.msg_connect(trainer, "tables", store, "store")
        graph.run()
        if store.num_messages():
            tables = pmt.to_python(store.get_message(0))
    return tables


def _curve(x: np.ndarray, backoff: float, tables: dict[str, Any]) -> Plot:
    rms, ramp = _POWER**0.5, np.linspace(0, 3.5, 71)
    density, edges = np.histogram(np.abs(x) / rms, 35, (0, 3.5), density=True)
    series = [
        Series("linear", ramp, ramp, "dashed", GREY),
        Series("amplifier", ramp, np.abs(_amplified(ramp * rms, backoff, tables)) / rms, color=1),
        Series("histogram", edges[1:] - 0.05, 2 * density, "area"),
    ]
    return Plot("Curve", "input over its rms", "output over the rms", series, (0, 3.5))


def _peaks(x: np.ndarray, y: np.ndarray) -> Plot:
    levels = np.arange(0, 12, 0.25)
    shares = [np.array(native.papr(it, levels_db=levels)["ccdf"]) for it in (x, y)]
    series = [
        Series(label, levels, np.maximum(share, 1e-9), color=color)
        for color, (label, share) in enumerate(zip(("input", "output"), shares))
    ]
    return Plot("Peaks", "power over the mean (dB)", "share above", series, (1e-4, 1), True)


class Amplifier(Lab):
    name = "amplifier"
    title = "Amplifier back-off and predistortion"
    intro = (
        "64-QAM on 128 of 256 carriers passes an amplifier that saturates softly (Rapp's, with"
        " p = 2). The back-off is its saturation power over the mean input power. A few pilots"
        " tell the receiver the gain."
    )
    why = (
        "A sum of many carriers is nearly Gaussian, so its power exceeds the mean by b times in a"
        " share exp(-b) of the samples. Each flattened peak is a short pulse, which the FFT spreads"
        " over all carriers, used or not: the shoulders. A predistorter bends the signal the other"
        " way, and so straightens the curve up to saturation. It cannot lift a peak above that,"
        " so with little back-off it lowers the gain. Eb/N0 is taken at the receiver, and hides"
        " that loss.\n\n"
        "The spectrum is taken symbol by symbol, so it shows the amplifier's share alone, without"
        " the skirts from the symbols' edges."
    )
    question = (
        "Which asks for more back-off: a BER of 1e-4 at 20 dB, or a neighbour who needs the"
        " shoulders 35 dB down?"
    )
    sliders = (
        Slider("backoff", "Input back-off (dB)", 4, 12, 0.25, 6, (4, 5, 6, 8, 10, 12)),
        ebn0_slider(20, 14, 17, 30, 40),
    )
    switches = (Switch("predistort", "Predistort"),)
    qam = 64
    reading_labels = {"shoulder": "Shoulders (dB)", "loss": "Lost output (dB)"}
    steps = (
        Step(
            "Back off by 12 dB, and open the plot of the peaks.",
            "One sample in a hundred is {peak} dB above the mean.",
            {"backoff": 12},
            {"peak": 6.6},
        ),
        Step(
            "Back off by 6 dB, and open the spectrum.",
            "The shoulders are at {shoulder} dB, and the BER is {ber}.",
            {},
            {"shoulder": -27, "ber": 7.9e-4},
        ),
        Step(
            "Predistort.",
            "The curve is straight up to saturation, and the shoulders are at {shoulder} dB.",
            {"predistort": True},
            {"shoulder": -38},
        ),
        Step(
            "Without it, back off by only 4 dB, at 40 dB.",
            "Round clouds, like noise, and a floor of {ber}.",
            {"backoff": 4, "ebn0": 40},
            {"ber": 6.1e-3},
        ),
        Step(
            "Predistort again.",
            "It makes room for the peaks by giving up {loss} dB of output.",
            {"backoff": 4, "ebn0": 40, "predistort": True},
            {"loss": 2.2},
        ),
    )

    def link(self, values: Values) -> dict[str, Any]:
        return {
            "qam": 64,
            "fft": _FFT,
            "active": _ACTIVE,
            "cp": 0,
            "frame_symbols": signals.FRAME,
            "estimator": "mmse",
            "amplifier": "rapp",
            "ibo": values["backoff"],
            "predistorter": int(values["predistort"]),
        }

    def trust(self, values: Values) -> Trust:
        """The flowgraph's predistorter never stops learning, and the simulator's does."""
        return "approximate" if values["predistort"] else "holds"

    def view(self, values: Values) -> View:
        backoff = values["backoff"]
        sent, layout = signals.random_points(80 * _ACTIVE, 64), (_FFT, 0, _ACTIVE)
        x = signals.run(sent, native.pilot_inserter(*layout), native.ofdm_modulator(*layout))
        tables = _trained(x, backoff) if values["predistort"] else {}
        y = _amplified(x, backoff, tables)
        noise = native.awgn(values["ebn0"], 6, np.mean(np.abs(y) ** 2) / _POWER)
        points = signals.run(
            y[: signals.FRAME * _FFT], noise, native.ofdm_receiver(*layout, qam=64)
        )
        bins = signals.run(y, native.ofdm_demodulator(_FFT, 0)).reshape(-1, _FFT)
        power, k = np.mean(np.abs(bins) ** 2, 0), np.r_[-_FFT // 2 : 0, 1 : _FFT // 2]
        power /= power[signals.numbers(_ACTIVE)].mean()
        spectrum = Series("", k, signals.decibels(power[k]), color=1)
        plots = [
            _curve(x, backoff, tables),
            Plot("Spectrum", "carrier", "power (dB)", [spectrum], (-60, 5)),
            _peaks(x, y),
        ]
        readings = {
            "shoulder": signals.decibels(power[np.r_[65:73, -72:-64]].mean()),
            "loss": signals.decibels(_POWER / np.mean(np.abs(y) ** 2)),
            "peak": signals.decibels(np.quantile(np.abs(x) ** 2, 0.99) / _POWER),
        }
        return View(points, plots, readings)
