"""The lab on the cyclic prefix."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, PREFIX


def _paths(guard: int, delay: int, echo: float) -> Plot:
    """The start of a symbol on both paths. The FFT window opens at 0."""

    def stretch(label: str, start: float, stop: float, color: int) -> list[Series]:
        direct, late = np.clip([[start, stop], [start + delay, stop + delay]], -20, 44)
        return [
            Series(label, [*direct, np.nan, *late], [1, 1, np.nan, echo, echo], "line", color),
            Series("", late, [echo, echo], "area", color),
        ]

    series = [
        *stretch("symbol before", -2 * FFT, -guard, 1),
        *stretch("prefix", -guard, 0, 2),
        *stretch("symbol", 0, FFT, 0),
        Series("FFT window", [0, 0, 44], [0, 1.1, 1.1], "dashed", 6),
    ]
    return Plot("Echo and prefix", "time (samples)", "direct path and echo", series, (0, 1.15))


class Prefix(Lab):
    name = "prefix"
    title = "Prefix length against delay spread"
    intro = (
        "16-QAM on 52 of 64 carriers, over a direct path and one echo. The equalizer knows the"
        " channel and divides each carrier by it."
    )
    why = (
        "While the echo is no later than the prefix is long, the window holds whole periods of"
        " every carrier on both paths. The channel is then one gain for each carrier, and the weak"
        " carriers make the errors. A later echo brings in the end of the symbol before, and cuts"
        " its own short. With m samples too many, about 2m/64 of the echo's power becomes"
        " interference, which no gain can undo."
    )
    question = (
        "A prefix of 16 costs a fifth of the time. What would you change to survive an echo of 32"
        " samples at the same cost?"
    )
    sliders = (
        Slider("guard", "Prefix in use (samples)", 0, 16, 1, 16, (0, 4, 8, 16)),
        Slider("delay", "Echo delay (samples)", 1, 32, 1, 8, (1, 8, 16, 24)),
        Slider("echo", "Echo amplitude", 0, 0.9, 0.05, 0.5, (0.2, 0.5, 0.9)),
        ebn0_slider(16, 10, 40),
    )
    switches = (Switch("equalize", "Equalize", True),)
    steps = (
        Step(
            "Turn the equalizer off.",
            "Each carrier has its own gain and phase. The error is {evm} dB.",
            {"equalize": False},
            {"evm": -7},
        ),
        Step("Turn it on. The echo is 8 samples late.", "A BER of {ber}.", {}, {"ber": 5.6e-4}),
        Step(
            "Move the echo to 1 sample, and open the plot of the channel.",
            "Only {ber}: the one notch falls among the idle carriers.",
            {"delay": 1},
            {"ber": 6.2e-5},
        ),
        Step(
            "Return to 8 samples, with an amplitude of 0.9.",
            "The carriers in the deep notches raise the BER to {ber}.",
            {"echo": 0.9},
            {"ber": 3.5e-2},
        ),
        Step(
            "Return to 0.5. At 40 dB, shorten the prefix to 8.",
            "No harm yet. The error is {evm} dB, all of it noise.",
            {"guard": 8, "ebn0": 40},
            {"evm": -44},
        ),
        Step(
            "Shorten it to 0.",
            "The symbol before reaches into the window: a floor of {ber}.",
            {"guard": 0, "ebn0": 40},
            {"ber": 3.3e-2},
        ),
    )

    def taps(self, values: Values) -> list[float]:
        """The flowgraph's prefix is fixed, and a late signal uses up the rest of it."""
        late = [0.0] * (PREFIX - values["guard"])
        return late + signals.echo_taps(values["delay"], values["echo"])

    def link(self, values: Values) -> dict[str, Any]:
        channel = signals.channel_setting(signals.echo_taps(values["delay"], values["echo"]))
        return {"qam": 16, "active": ACTIVE, "cp": values["guard"], "channel": channel}

    def trust(self, values: Values) -> Trust:
        return "holds" if values["equalize"] else "none"

    def view(self, values: Values) -> View:
        taps, sent = native.unit_energy(self.taps(values)), signals.random_points(100 * ACTIVE)
        known = taps if values["equalize"] else [0] * (PREFIX - values["guard"]) + [1]
        points = signals.run(
            sent,
            signals.modulator(),
            native.multipath(taps),
            native.awgn(values["ebn0"], 4, signals.carrier_energy(self.taps(values))),
            signals.demodulator(0),
            native.zf_equalizer(native.adc(), known, FFT, PREFIX, ACTIVE),
        )
        gain = signals.decibels(np.abs(np.fft.fftshift(np.fft.fft(taps, 4 * FFT))) ** 2)
        f, used = np.arange(4 * FFT) / 4 - FFT / 2, signals.numbers()
        series = [
            Series("channel", f, gain, color=GREY),
            Series("carriers in use", used, gain[4 * used + 2 * FFT], "dots"),
        ]
        plots = [
            _paths(values["guard"], values["delay"], values["echo"]),
            Plot("Channel", "carrier", "gain (dB)", series, (-25, 5)),
        ]
        readings = {"evm": signals.evm_db(points, sent)}
        return View(points[: signals.SHOWN], plots, readings, sent[: signals.SHOWN])
