"""The lab in which the student names the faults."""

import itertools
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ... import mclab_python as native
from ...analysis.running import analyze
from . import signals
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, FRAME, PREFIX, SYMBOL

_RATE = 20e6
_CAUSES = {  # by the analyzer's names
    "phase_noise": "phase\nnoise",
    "compression": "com-\npression",
    "rx_iq": "IQ im-\nbalance",
    "spur": "tone",
}
# Each fault alone and each pair, in an order that gives nothing away.
_CASES = [
    [*itertools.combinations(_CAUSES, 1), *itertools.combinations(_CAUSES, 2)][index]
    for index in (2, 3, 1, 0, 8, 5, 7, 6, 9, 4)
]
_NO_FAULTS = {"mask": [], "ibo_db": 60, "iq_gain_db": 0, "iq_phase_deg": 0, "tone_dbc": -200}


def _radio(faults: dict[str, Any], power: float, snr_db: float, cfo_hz: float = 0) -> Any:
    unused = {"tx_iq_gain_db": 0, "tx_iq_phase_deg": 0, "leakage_dbc": -200, "dc_dbc": -200}
    return native.front_end(_RATE, power, snr_db=snr_db, cfo_hz=cfo_hz, **unused, **faults)


def _diagnosis(faults: dict[str, Any], snr_db: float) -> dict[str, float]:
    """The analyzer's level for each cause, from 802.11a frames through the same radio. They get a
    frequency offset, without which it cannot tell at which end an IQ imbalance lies."""
    graph, sink, rms = gr.top_block(), blocks.vector_sink_c(), 0.2
    frames = native.burst_transmitter(native.frame_format("wifi", rate_mbps=12), rms=rms)
    head = blocks.head(gr.sizeof_gr_complex, 30000)
    graph.connect(frames, head, _radio(faults, rms**2, snr_db, 50e3), sink)
    graph.run()
    try:
        causes = analyze(np.array(sink.data()), "wifi", _RATE)["causes"]
    except ValueError:  # no frame rose above the noise
        return {}
    return {name: causes[name] for name in (*_CAUSES, "noise") if causes[name] is not None}


def _clues(faults: dict[str, Any], snr_db: float) -> list[Plot]:
    """What a signal generator and an oscilloscope would show of the radio."""
    power, symbols = ACTIVE / FFT, 40
    half = np.zeros((symbols, FFT), complex)
    half[:, 1:27] = 2**0.5 * signals.random_points(26 * symbols).reshape(symbols, 26)
    x = signals.run(half, signals.modulator(0))
    y = signals.run(x, _radio(faults, power, snr_db))
    bins = signals.run(y, signals.demodulator(0)).reshape(-1, FFT)
    level = np.fft.fftshift(signals.decibels(np.mean(np.abs(bins) ** 2, 0) / 2))
    x, y = x[: len(y)], y[: len(x)]
    turn = np.angle((y * x.conj())[: 30 * SYMBOL].reshape(-1, 20).sum(1))
    size = [np.abs(it[:1000]) / power**0.5 for it in (x, y)]
    spectrum = Series("", np.arange(FFT) - FFT // 2, level, "bars")
    phase = Series(
        "", np.arange(len(turn)) / 4, np.degrees(np.unwrap(turn) - np.unwrap(turn).mean())
    )
    curve = [Series("", [0, 3], [0, 3], "dashed", GREY), Series("", size[0], size[1], "dots")]
    return [
        Plot("Spectrum", "carrier (only 1 to 26 are sent)", "power (dB)", [spectrum], (-50, 5)),
        Plot("Curve", "magnitude sent", "magnitude received", curve, (0, 3)),
        Plot("Phase", "time (symbols)", "phase (degrees)", [phase], (-40, 40)),
    ]


class Mystery(Lab):
    name = "mystery"
    title = "A mystery: name the faults"
    intro = (
        "16-QAM with pilots passes a radio. The seed gives it one or two of four faults: phase"
        " noise, compression, IQ imbalance and an interfering tone. Name them from the plots, then"
        " ask the analyzer, which sees only the received samples."
    )
    why = (
        "Most faults make the same round clouds, so each needs a plot of its own. With half the"
        " carriers sent, IQ imbalance mirrors them as a flat shelf, a tone stands alone, and"
        " compression and phase noise make skirts. Compression also bends the curve of magnitudes,"
        " and phase noise moves the phase in time. The analyzer fits a model of each fault to the"
        " error, and reports the power that each explains."
    )
    question = "Lower Eb/N0 until you cannot name the faults. Can the analyzer still?"
    sliders = (
        Slider("seed", "Seed", 1, 99, 1, 1, range(1, 11)),
        ebn0_slider(30, 14, 20),
    )
    switches = (Switch("reveal", "Ask the analyzer"),)
    steps = (
        Step("Take seed 1, and name its one fault.", "An error of {evm} dB.", {}, {"evm": -22}),
        Step(
            "Ask the analyzer.",
            "Its largest bar is at {largest} dB.",
            {"reveal": True},
            {"largest": -22},
        ),
        Step(
            "Take seed 3, and name its one fault.",
            "An error of {evm} dB, from another cause.",
            {"seed": 3},
            {"evm": -19},
        ),
        Step(
            "Take seed 5, which has two.",
            "Together they make {evm} dB.",
            {"seed": 5},
            {"evm": -16},
        ),
    )
    noisy_plots = True

    def hidden(self, seed: int) -> tuple[str, ...]:
        """The answer, in the analyzer's names."""
        return _CASES[(seed - 1) % len(_CASES)]

    def faults(self, seed: int) -> dict[str, Any]:
        """The Radio Front End's parameters. Each fault leaves an error near -20 dB."""
        a, b, c, d, e = np.random.default_rng(seed).uniform(-1, 1, 5).round(2).tolist()
        each: dict[str, dict[str, Any]] = {
            "phase_noise": {"mask": [(1e4, -55 + a), (1e7, -115 + a)]},
            "compression": {"ibo_db": 4 + b},
            "rx_iq": {"iq_gain_db": 1.2 + 0.3 * c, "iq_phase_deg": 7 + c},
            "spur": {"tone_dbc": -21 + d},
        }
        chosen = {key: value for name in self.hidden(seed) for key, value in each[name].items()}
        spacings = round(8 * e) - 14.237  # no whole number of cycles fits a frame
        return {**_NO_FAULTS, "tone_hz": spacings * _RATE / FFT, **chosen}

    def snr_db(self, values: Values) -> float:
        """Over the whole band, at 4 bits on each active carrier."""
        return float(values["ebn0"] + signals.decibels(4 * ACTIVE / FFT))

    def link(self, values: Values) -> dict[str, Any]:
        faults = self.faults(values["seed"])
        # The front end sets its tone against the amplifier's input, and a link against its output.
        amplifier = native.amplifier("rapp", faults["ibo_db"])
        tone = faults["tone_dbc"] - signals.decibels(
            abs(amplifier.gain()) ** 2 + amplifier.distortion()
        )
        each = {
            "phase_noise": {"phase_noise": ",".join(f"{f}:{db}" for f, db in faults["mask"])},
            "compression": {"ibo": faults["ibo_db"], "amplifier": "rapp"},
            "rx_iq": {key: faults[key] for key in ("iq_gain_db", "iq_phase_deg")},
            "spur": {"tone_dbc": float(tone), "tone_at": faults["tone_hz"] * FFT / _RATE},
        }
        hidden = {key: it for name in self.hidden(values["seed"]) for key, it in each[name].items()}
        return {
            "qam": 16,
            "active": ACTIVE,
            "cp": PREFIX,
            "frame_symbols": FRAME,
            "estimator": "mmse",
            **hidden,
        }

    def trust(self, values: Values) -> Trust:
        """The flowgraph adds its noise after all faults, and measures the power to set it."""
        return "approximate"

    def view(self, values: Values) -> View:
        faults, snr_db = self.faults(values["seed"]), self.snr_db(values)
        sent = signals.random_points(12 * len(signals.data_carriers("comb")))
        points = signals.run(
            sent,
            native.pilot_inserter(FFT, PREFIX, ACTIVE),
            signals.modulator(),
            _radio(faults, ACTIVE / FFT, 200),
            native.awgn(values["ebn0"], 4, 0, 0, ACTIVE / FFT),
            native.ofdm_receiver(FFT, PREFIX, ACTIVE),
        )
        plots, readings = _clues(faults, snr_db), {"evm": signals.evm_db(points, sent)}
        if values["reveal"]:
            found, names = _diagnosis(faults, snr_db), {**_CAUSES, "noise": "noise"}
            levels = [found.get(name, signals.FLOOR_DB) for name in names]
            bars = [Series("", range(len(names)), levels, "bars", 1)]
            x_label = "" if found else "no frame could be analyzed"
            plots.insert(
                0, Plot("Answer", x_label, "error (dB)", bars, (-45, -10), names=[*names.values()])
            )
            readings.update(found, largest=max(levels))
        return View(points[-signals.SHOWN :], plots, readings)
