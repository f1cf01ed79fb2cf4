"""The block that predicts a flowgraph's BER."""

import threading
from collections.abc import Mapping
from typing import Any, Optional

import pmt
from gnuradio import gr

from ..sweep.study import Point, find_study

_MAX_BITS = 3 * 10**8  # takes seconds, and shows any BER that a flowgraph measures in minutes
_WIDEST_SHOWN = 2  # an unfinished estimate is shown once its interval spans less than this factor

Answer = dict[str, Any]  # the keys that a report gains


def _no_answer(kind: str, warning: Optional[str] = None) -> Answer:
    unknown = ("predicted", "predicted_low", "predicted_high", "predicted_method")
    return {**dict.fromkeys(unknown), "predicted_kind": kind, "predicted_warning": warning}


def _answer_of(summary: Mapping[str, Any]) -> Answer:
    is_bound = summary.get("upper_bound")
    return {
        "predicted": None if is_bound else float(summary["ber"]),
        "predicted_low": float(summary["ci_low"]),
        "predicted_high": float(summary["ci_high"]),
        "predicted_method": summary["method"],
        "predicted_kind": "bound" if is_bound else summary["kind"],
        "predicted_warning": summary["warning"],
    }


class ber_predictor(gr.basic_block):
    """Sends the BER for its settings to `predicted` when they change, and adds it to a probe's
    reports as they pass through. It works on a thread of its own, so the flowgraph never waits."""

    def __init__(self, settings: Mapping[str, Any], study: str = "ofdm") -> None:
        super().__init__("ber_predictor", None, None)
        self._study = find_study(study)
        self._changed = threading.Condition()  # guards the next two
        self._wanted: Optional[Point] = None  # None when the thread has ended
        self._answer = _no_answer("pending")
        self.message_port_register_in(pmt.intern("report"))
        self.set_msg_handler(pmt.intern("report"), self.annotate)
        for port in ("report", "predicted"):
            self.message_port_register_out(pmt.intern(port))
        self.set_settings(settings)

    def set_settings(self, settings: Mapping[str, Any]) -> None:
        """The flags of `mclab ber`, each with one value. Returns at once, and drops any work on
        earlier settings."""
        point = self._study.point(**{"method": "auto", "max_bits": _MAX_BITS, **settings})
        with self._changed:
            if self._wanted is None:
                threading.Thread(target=self._work, name="ber_predictor").start()
            self._wanted, self._answer = point, _no_answer("pending")

    def _work(self) -> None:
        while True:
            with self._changed:
                point = self._wanted
            assert point is not None
            try:
                answer = self._predict(point)
            except Exception as error:  # the report shows it; a dead thread would show nothing
                answer = _no_answer("none", str(error))
            with self._changed:
                if self._wanted is point:
                    self._wanted, self._answer = None, answer
                    self._changed.notify_all()
                    self._publish()
                    return

    def _predict(self, point: Point) -> Answer:
        for summary in self._study.methods[point["method"]](point).summaries(point):
            with self._changed:
                if self._wanted is not point or not threading.main_thread().is_alive():
                    return _no_answer("none", "the program is ending")
                if summary["ci_high"] < _WIDEST_SHOWN * summary["ci_low"]:
                    self._answer = _answer_of(summary)
        return _answer_of(summary)

    def prediction(self) -> Answer:
        """Waits for the result, and returns the keys that a report gains."""
        with self._changed:
            self._changed.wait_for(lambda: self._wanted is None)
            return dict(self._answer)

    def ber(self) -> Optional[float]:
        """Waits for the prediction. None if there is none, or only a bound."""
        ber: Optional[float] = self.prediction()["predicted"]
        return ber

    def reason(self) -> str:
        """Why there is no prediction."""
        answer = self.prediction()
        if answer["predicted_kind"] == "bound":
            return f"the BER is below {answer['predicted_high']:.1e}; a larger max_bits may find it"
        return answer["predicted_warning"] if answer["predicted"] is None else ""

    def _publish(self) -> None:
        if (ber := self._answer["predicted"]) is not None:
            self.message_port_pub(
                pmt.intern("predicted"), pmt.cons(pmt.intern("ber"), pmt.from_double(ber))
            )

    def start(self) -> bool:
        """Sends the first prediction, if it was ready before the flowgraph."""
        with self._changed:
            if self._wanted is None:
                self._publish()
        return True

    def annotate(self, report: pmt.pmt_base) -> None:
        """Passes a probe's report on, with `predicted` and its companions as they stand."""
        if not (pmt.is_dict(report) and pmt.dict_has_key(report, pmt.intern("ber"))):
            gr.logger(self.alias()).warn("ignored a message that is not a probe's report")
            return
        for key, value in self._answer.items():
            report = pmt.dict_add(report, pmt.intern(key), pmt.to_pmt(value))
        self.message_port_pub(pmt.intern("report"), report)
