"""The BERs of a lab's page: the large number, how it is known, and the curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from ... import mclab_python as native
from ..labs.lab import GREY, Lab, Plot, Series, Values, View, curve, short

Summary = Mapping[str, Any]  # a point of `mclab ber`

_BER_RANGE = (1e-6, 1.0)
_LEAST_BER = 1e-15  # no link could confirm less
_EBN0_STEP = 2  # dB between the points of a curve
# A point's precision and its most bits, which take some 50 ms. The large number shows two digits,
# but on a curve 15% is only a few pixels.
_FINE, _ROUGH = (0.05, 2 * 10**6), (0.15, 5 * 10**5)


def _resolved(summaries: Sequence[Summary]) -> list[Summary]:
    """Those known within a factor of two. The others would put kinks into a curve."""
    return [it for it in summaries if not it["upper_bound"] and it["ci_high"] <= 2 * it["ber"]]


def _series(label: str, summaries: Sequence[Summary], *look: Any) -> Series:
    return Series(label, [it["ebn0"] for it in summaries], [it["ber"] for it in summaries], *look)


def _bits(points: np.ndarray, qam: int) -> np.ndarray:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_c(points.tolist()), native.qam_demapper(qam), sink)
    graph.run()
    return np.array(sink.data())


def _counted(view: View, qam: int) -> dict[str, Any]:
    """The headline where no prediction holds: the errors among the view's own points. It stays off
    the curve, since a longer run may differ, as when the points keep turning."""
    text, basis = "?", "No prediction holds"
    if view.sent is not None:
        wrong = _bits(view.points, qam) != _bits(view.sent[: len(view.points)], qam)
        text = short(float(wrong.mean()))
        basis += f"\nCounted in only the {len(view.points):,} points shown"
    return {"ber": None, "headline": text, "basis": basis, "approximate": False}


class Curves:
    """Computes the curve of each link once, for all the positions that share it."""

    def __init__(self, lab: Lab, ebn0_grid: Sequence[float]) -> None:
        noise = next(it for it in lab.sliders if it.name == "ebn0")
        self._lab, self._grid = lab, ebn0_grid
        self._smooth = np.linspace(noise.start, noise.stop, 161)
        self._between = sorted({*np.arange(noise.start, noise.stop + 1, _EBN0_STEP)} - {*ebn0_grid})
        self._known: dict[str, list[Summary]] = {}

    def _curve(
        self,
        values: Values,
        ebn0_db: Sequence[float],
        effort: tuple[float, int],
        method: str = "auto",
    ) -> list[Summary]:
        """Empty where the lab's settings do not describe its link."""
        if self._lab.trust(values) == "none":
            return []
        settings = {**self._lab.link(values), "method": method, "precision": effort[0]}
        if (key := repr((settings, ebn0_db))) not in self._known:
            self._known[key] = list(curve(self._lab.study, settings, ebn0_db, effort[1]))
        return self._known[key]

    def _is_approximate(self, values: Values, summary: Summary) -> bool:
        doubted = summary["warning"] and not summary["upper_bound"]
        return bool(doubted or "approximate" in (self._lab.trust(values), summary["kind"]))

    def headline(self, values: Values, view: View) -> dict[str, Any]:
        """The BER at this position as text, and as a number unless it is only bounded."""
        # A curve ends with its first bound. A bound holds for less noise too.
        reached = [
            it for it in self._curve(values, self._grid, _FINE) if it["ebn0"] <= values["ebn0"]
        ]
        if not reached:
            return _counted(view, self._lab.qam)
        summary = reached[-1]
        ber, approximate = summary["ber"], self._is_approximate(values, summary)
        kinds = {"exact": "Exact prediction", "simulated": "Simulated"}
        lines = ["Approximate" if approximate else kinds.get(summary["kind"], "Prediction")]
        if summary["upper_bound"]:
            ber, text = None, f"< {short(min(it['ci_high'] for it in reached))}"
            lines.append("Too few errors")
        elif ber < _LEAST_BER:
            ber, text = None, f"< {_LEAST_BER:g}"
        else:
            text = "\N{ALMOST EQUAL TO} " * approximate + short(ber)
            if summary["ci_low"] < summary["ci_high"]:
                lines.append(f"95%: {short(summary['ci_low'])} to {short(summary['ci_high'])}")
            lines += filter(None, [summary["warning"]])
        return {"ber": ber, "headline": text, "basis": "\n".join(lines), "approximate": approximate}

    def plot(self, values: Values) -> Plot:
        """The ideal curve, the best prediction, and the simulator's points beside it."""
        series = [Series("ideal", self._smooth, self._lab.ideal(self._smooth), "line", GREY)]
        both = self._curve(values, self._grid, _FINE) + self._curve(values, self._between, _ROUGH)
        if best := _resolved(sorted(both, key=lambda it: it["ebn0"])):
            is_simulated = best[0]["kind"] == "simulated"
            if any(self._is_approximate(values, it) for it in best):
                series.append(_series("approximate", best, "dashed"))
            else:
                series.append(_series("simulated" if is_simulated else "predicted", best))
            if not is_simulated and self._lab.trust(values) == "holds":
                if counted := _resolved(self._curve(values, self._grid, _ROUGH, "sim")):
                    series.append(_series("simulated", counted, "dots", 2))
        return Plot("BER against Eb/N0", "Eb/N0 (dB)", "BER", series, _BER_RANGE, log_y=True)
