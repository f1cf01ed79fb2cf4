"""The lab on a satellite's channelizer."""

from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ... import mclab_python as native
from . import signals
from .lab import GREY, Lab, Plot, Series, Slider, Step, Switch, Trust, Values, View, ebn0_slider

_CARRIERS, _WANTED = 8, 4
_SAMPLES_PER_SYMBOL = 12
_LONG = {"ltap": 21, "bits": 0}  # more than any setting of the neighbours needs


def _aliases(halfband: Any, neighbors: float) -> tuple[Plot, float]:
    """One stage of the tree, and the strongest alias in dB. It keeps one channel at 0 Hz, and
    halves a rate of four channel spacings, so the channel two spacings away folds onto it."""
    f, taps = np.linspace(0, 2.5, 201), np.array(halfband.taps())
    response = np.abs(np.exp(-0.5j * np.pi * np.outer(f, range(len(taps)))) @ taps) ** 2
    gain = signals.decibels(response / response[0])
    # The raised cosine of roll-off 0.5, at 1.5 symbol rates a spacing.
    slope = np.clip((1.5 * np.abs(f - np.rint(f)) - 0.25) / 0.5, 0, 1)
    carriers = signals.decibels(np.cos(np.pi / 2 * slope) ** 2) + neighbors * (f > 0.5)
    alias = (carriers + gain)[f >= 1.5]
    series = [
        Series("carriers", f, carriers, "area", GREY),
        Series("filter", f, gain),
        Series("folds onto ours", f[f >= 1.5], alias, color=1),
    ]
    x_label = "channel spacings from our carrier"
    return Plot("Filter and neighbours", x_label, "power (dB)", series, (-60, 35)), alias.max()


class Channelizer(Lab):
    name = "channelizer"
    title = "A satellite uplink: filter length and coefficient bits"
    intro = (
        "Eight unsynchronized QPSK carriers share a band. A tree of halfband filters picks out the"
        " weak one, and a demodulator recovers its timing and phase from each burst."
    )
    why = (
        "Each stage halves the sample rate, and what its filter fails to reject folds onto the"
        " wanted carrier. That alias must stay well below the noise, so each decibel of neighbour"
        " power needs one more of rejection. Rounding the taps to B bits limits the rejection to"
        " roughly 6B dB, whatever the length, though some roundings are lucky.\n\nThe prediction"
        " assumes ideal synchronization. The real loops cost about 0.1 dB."
    )
    question = (
        "Find the cheapest filter for neighbours at 20 dB. Then ask"
        " `mclab mcdd design --neighbor-db 20`."
    )
    sliders = (
        Slider("ltap", "Halfband taps (Ltap)", 3, 15, 2, 7, (3, 5, 7, 9)),
        Slider("bits", "Coefficient bits", 3, 12, 1, 8, (4, 6, 8, 12)),
        Slider("neighbors", "Neighbours (dB)", 0, 30, 1, 15, (0, 15, 30)),
        ebn0_slider(6, 10, 20),
    )
    switches = (Switch("long_filter", "Use a long, unrounded filter"),)
    study, qam = "mcdd", 4
    reading_labels = {"alias": "Alias (dB)"}
    steps = (
        Step(
            "Make the neighbours as weak as our carrier, with 5 taps.",
            "A very short filter will do: {ber}, near the ideal curve.",
            {"neighbors": 0, "ltap": 5, "bits": 12},
            {"ber": 2.4e-3},
        ),
        Step(
            "Raise the neighbours to 30 dB.",
            "The alias peaks at {alias} dB, and the BER is {ber}.",
            {"neighbors": 30, "ltap": 5, "bits": 12},
            {"alias": -15, "ber": 7.3e-3},
        ),
        Step(
            "Take 9 taps.",
            "The alias sinks to {alias} dB, and the BER to {ber}.",
            {"neighbors": 30, "ltap": 9, "bits": 12},
            {"alias": -40, "ber": 2.7e-3},
        ),
        Step(
            "Round them to 6 bits.",
            "The length is wasted: {alias} dB and {ber}.",
            {"neighbors": 30, "ltap": 9, "bits": 6},
            {"alias": -8, "ber": 3.2e-2},
        ),
    )

    def _filter(self, values: Values) -> dict[str, int]:
        odd = (values["ltap"] - 1) // 2 * 2 + 1  # a number typed beside the slider may be even
        return _LONG if values["long_filter"] else {"ltap": odd, "bits": values["bits"]}

    def length(self, values: Values) -> int:
        """The halfband's length, with its zeros."""
        return 2 * self._filter(values)["ltap"] - 3

    def _power(self, values: Values) -> float:
        """Of all the carriers, where ours has 1."""
        return float(1 + (_CARRIERS - 1) * 10 ** (values["neighbors"] / 10))

    def total_ebn0_db(self, values: Values) -> float:
        """Our carrier's Eb/N0, restated for a noise block that measures all the carriers' power."""
        return float(values["ebn0"] + signals.decibels(self._power(values) / _SAMPLES_PER_SYMBOL))

    def link(self, values: Values) -> dict[str, Any]:
        fixed = {"input": "complex", "timing": "random", "design": "spline", "detection_taps": 31}
        return {**fixed, **self._filter(values), "neighbor_db": values["neighbors"]}

    def trust(self, values: Values) -> Trust:
        """The prediction assumes ideal synchronization."""
        return "approximate"

    def view(self, values: Values) -> View:
        halfband = native.halfband_filter(
            70, "spline", self.length(values), self._filter(values)["bits"]
        )
        uplink = native.uplink(
            _CARRIERS,
            "complex",
            payload=0,
            power_db=[values["neighbors"] * (k != _WANTED) for k in range(_CARRIERS)],
            timing=[0.37 * k for k in range(_CARRIERS)],
        )
        graph, sink = gr.top_block(), blocks.vector_sink_c()
        graph.connect(
            native.uplink_source(uplink, 0, 100),
            blocks.head(gr.sizeof_gr_complex, (signals.SHOWN + 100) * _SAMPLES_PER_SYMBOL),
            native.awgn(self.total_ebn0_db(values), 2, self._power(values)),
            native.group_demodulator(uplink, halfband, 31, [_WANTED], "multistage", "points"),
            sink,
        )
        graph.run()
        plot, alias = _aliases(halfband, values["neighbors"])
        return View(np.array(sink.data())[-signals.SHOWN :], [plot], {"alias": alias})
