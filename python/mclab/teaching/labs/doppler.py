"""The lab on Doppler and coding."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from ...link.profiles import profile
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, PREFIX, SYMBOL

_RATE, _PROFILE = 20e6, "EXPONENTIAL_17"


def _channel(doppler: float, symbols: int, *ofdm: int) -> Any:
    """A new channel after so many symbols."""
    hertz = doppler * _RATE / FFT
    return native.fading(profile(_PROFILE, _RATE), hertz, _RATE, symbols * SYMBOL, False, *ofdm)


def _fades(doppler: float) -> Plot:
    symbols = 12
    gain = np.abs(signals.run(np.ones((symbols + 1) * SYMBOL), _channel(doppler, 0)))[SYMBOL:]
    time, held = np.arange(len(gain)) / SYMBOL, np.full((symbols, SYMBOL), np.nan)
    held[:, PREFIX:] = gain.reshape(symbols, SYMBOL)[:, PREFIX:].mean(1, keepdims=True)
    series = [
        Series("one carrier's gain", time[::4], gain[::4], color=GREY),
        Series("one value a symbol", time[::4], held.ravel()[::4], color=1),
    ]
    return Plot("Fading", "time (symbols)", "gain", series, (0, 2.5))


class Doppler(Lab):
    name = "doppler"
    title = "Doppler, with and without coding"
    intro = (
        "QPSK on 52 of 64 carriers passes a Rayleigh channel of 17 paths. The receiver knows each"
        " symbol's mean channel. The code is convolutional, of rate 1/2, and interleaved over 128"
        " symbols."
    )
    why = (
        "Uncoded errors come from the carriers that happen to be in a fade. A code spreads each bit"
        " over many carriers and symbols, and trusts the faded ones less. Motion gives it more"
        " independent fades, which helps. But a channel that changes within a symbol also makes"
        " carriers leak: about (pi d)^2 / 6 of the power at a Doppler of d spacings. That leak sets"
        " the floor."
    )
    question = (
        "DVB-H at 800 MHz has carriers 1.1 kHz apart in its largest mode. At what speed is d = 0.1?"
    )
    sliders = (
        Slider(
            "doppler", "Doppler (carrier spacings)", 0, 0.5, 0.01, 0.1, (0, 0.05, 0.1, 0.2, 0.5)
        ),
        ebn0_slider(20, 5, 10, 40),
    )
    switches = (Switch("coded", "Use the code"),)
    qam, rice_k = 4, 0.0
    reading_labels = {}
    steps = (
        Step(
            "Stand still, at 10 dB.",
            "Fades alone make a BER of {ber}.",
            {"doppler": 0, "ebn0": 10},
            {"ber": 2.3e-2},
        ),
        Step(
            "Send ten times the power.",
            "Only a tenth of the errors: {ber}.",
            {"doppler": 0},
            {"ber": 2.5e-3},
        ),
        Step(
            "Set Doppler to 0.2, at 40 dB.",
            "The gain moves within a symbol, which makes a floor of {ber}.",
            {"doppler": 0.2, "ebn0": 40},
            {"ber": 2.9e-2},
        ),
        Step(
            "Use the code, standing still at 5 dB.",
            "A codeword that meets a bad channel stays in it: {ber}.",
            {"doppler": 0, "ebn0": 5, "coded": True},
            {"ber": 3.9e-2},
        ),
        Step(
            "Set Doppler to 0.05.",
            "A little motion helps: {ber}.",
            {"doppler": 0.05, "ebn0": 5, "coded": True},
            {"ber": 2.3e-3},
        ),
        Step(
            "Raise Doppler to 0.5, at 40 dB.",
            "Now the code has a floor too, of {ber}.",
            {"doppler": 0.5, "ebn0": 40, "coded": True},
            {"ber": 2.5e-2},
        ),
    )

    def link(self, values: Values) -> dict[str, Any]:
        code = {"code": "1/2", "frame_symbols": 128} if values["coded"] else {}
        return {
            "qam": 4,
            "active": ACTIVE,
            "cp": PREFIX,
            "channel": _PROFILE,
            "doppler": values["doppler"],
            **code,
        }

    def view(self, values: Values) -> View:
        sent = signals.random_points(30 * ACTIVE, 4)
        channel = _channel(values["doppler"], 1, FFT, PREFIX, ACTIVE)
        faded, gains = signals.outputs(sent, [signals.modulator(), channel], 2)
        noise = native.awgn(values["ebn0"], 1 if values["coded"] else 2)
        points = signals.run(faded, noise, signals.demodulator()) / gains
        return View(points, [_fades(values["doppler"])])
