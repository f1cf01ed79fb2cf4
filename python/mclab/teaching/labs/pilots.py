"""The lab on channel estimation."""

from typing import Any

import numpy as np

from ... import mclab_python as native
from . import signals
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Values, View, ebn0_slider
from .signals import ACTIVE, FFT, FRAME, PREFIX

_SPACING = 4  # carriers between pilots, which resolves delays under 64 / 4 samples
_TAPS = 12  # the longest channel that the filter expects; the pilots resolve it with room to spare


class Pilots(Lab):
    name = "pilots"
    title = "Pilots and the estimate of the channel"
    intro = (
        "16-QAM on 52 of 64 carriers, over a direct path and one echo. Every fourth carrier is a"
        " pilot, which the receiver knows. It joins the pilots by straight lines, or with the"
        " switch on by a filter that expects echoes up to 11 samples late."
    )
    why = (
        "An echo d samples late makes the channel ripple, with a period of 64/d carriers. Pilots"
        " are samples of that ripple. Straight lines cut its corners, and pass on each pilot's"
        " noise. The filter of least mean square error (MMSE) follows any ripple that it expects,"
        " and averages the noise. No estimator can follow a ripple with under two pilots a period,"
        " unless it knows where the echoes lie: at 16 samples all pilots read alike."
    )
    question = "How far apart may the pilots be, if every echo that the prefix covers may occur?"
    sliders = (
        Slider("delay", "Echo delay (samples)", 1, 16, 1, 3, (1, 3, 6, 10, 13, 16)),
        Slider("echo", "Echo amplitude", 0, 0.9, 0.05, 0.5, (0, 0.25, 0.5, 0.75)),
        ebn0_slider(16, 10, 40),
    )
    switches = (Switch("mmse", "Filter the pilots (MMSE)"),)
    steps = (
        Step(
            "Remove the echo, at 10 dB.",
            "Noisy pilots raise the BER to {ber}, well above the ideal curve.",
            {"echo": 0, "ebn0": 10},
            {"ber": 7.8e-3},
        ),
        Step(
            "Filter the pilots.",
            "Most of that is won back: {ber}.",
            {"echo": 0, "ebn0": 10, "mmse": True},
            {"ber": 2.7e-3},
        ),
        Step(
            "Use straight lines at 40 dB, with an echo of 0.5 after 6 samples.",
            "They cut the ripple's corners, and make a floor of {ber}.",
            {"delay": 6, "ebn0": 40},
            {"ber": 1.1e-2},
        ),
        Step(
            "Filter the pilots.",
            "The estimate lies on the channel. The error falls to {evm} dB.",
            {"delay": 6, "ebn0": 40, "mmse": True},
            {"evm": -36},
        ),
        Step(
            "Move the echo to 16 samples.",
            "The pilots miss the ripple, and the error is {evm} dB.",
            {"delay": 16, "ebn0": 40, "mmse": True},
            {"evm": 4},
        ),
    )
    noisy_plots = True

    def link(self, values: Values) -> dict[str, Any]:
        return {
            "qam": 16,
            "active": ACTIVE,
            "cp": PREFIX,
            "frame_symbols": FRAME,
            "channel": signals.channel_setting(signals.echo_taps(values["delay"], values["echo"])),
            "pilot_spacing": _SPACING,
            **(
                {"estimator": "mmse", "estimator_taps": _TAPS}
                if values["mmse"]
                else {"estimator": "ls"}
            ),
        }

    def view(self, values: Values) -> View:
        layout = (FFT, PREFIX, ACTIVE, FRAME, "comb", _SPACING, 4)
        taps, carriers = signals.echo_taps(values["delay"], values["echo"]), signals.data_carriers(
            *layout[4:]
        )
        sent = signals.random_points(8 * len(carriers))
        chain = [
            native.pilot_inserter(*layout),
            signals.modulator(),
            native.multipath(native.unit_energy(taps)),
            native.awgn(values["ebn0"], 4, signals.carrier_energy(taps)),
            native.ofdm_receiver(*layout, "mmse" if values["mmse"] else "ls", True, _TAPS),
        ]
        points, gains = signals.outputs(sent, chain, 2)
        f = np.arange(-2 * ACTIVE, 2 * ACTIVE + 1) / 4
        response = np.abs(np.fft.fft(native.unit_energy(taps), 4 * FFT))
        data, first = np.unique(carriers, return_index=True)
        pilots = np.setdiff1d(signals.numbers(), data)
        series = [
            Series("channel", f, response[(4 * f).astype(int)], color=GREY),
            Series("pilots", pilots, response[4 * pilots], "dots"),
            Series("estimate", data, np.abs(gains[first]), color=1),
        ]
        plots = [
            Plot("Channel and estimate", "carrier", "gain", series, (0, 1.7)),
            signals.error_by_carrier(points, sent, carriers),
        ]
        return View(points[: signals.SHOWN], plots, {"evm": signals.evm_db(points, sent)})
