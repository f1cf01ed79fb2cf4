"""The block that predicts a flowgraph's BER."""

from collections.abc import Mapping
from typing import Any, Optional

import pmt
from gnuradio import gr

from ..sweep.estimators import Sums, add_sums
from ..sweep.study import find_study

_MAX_BITS = 10**6  # keeps a sampled method quick enough for a slider


class ber_predictor(gr.basic_block):
    """Sends the BER for its settings to `predicted` when they change, and adds it to a probe's
    reports as they pass through. Where no predictor applies there is no prediction."""

    def __init__(self, settings: Mapping[str, Any], study: str = "ofdm") -> None:
        super().__init__("ber_predictor", None, None)
        self._study = find_study(study)
        self._ber: Optional[float] = None
        self._reason = ""
        self.message_port_register_in(pmt.intern("report"))
        self.set_msg_handler(pmt.intern("report"), self.annotate)
        for port in ("report", "predicted"):
            self.message_port_register_out(pmt.intern(port))
        self.set_settings(settings)

    def set_settings(self, settings: Mapping[str, Any]) -> None:
        """The flags of `mclab ber`, each with one value."""
        point = self._study.point(**{"method": "auto", "max_bits": _MAX_BITS, **settings})
        try:
            ber, reason = self._predict(point), ""
        except ValueError as error:
            ber, reason = None, str(error)
        self._ber, self._reason = ber, reason
        self._publish()

    def _predict(self, point: dict[str, Any]) -> float:
        engine = self._study.methods[point["method"]](point)
        estimator = engine.estimator
        if estimator.kind == "simulated":
            raise ValueError("no predictor applies")
        sums: Sums = {}
        while not sums or max(estimator.progress(sums, point).values()) < 1:
            first = sums.get("frames", 0)
            batch = engine.run(point["ebn0"], first, estimator.batch_frames(first, point))
            sums = add_sums(sums, batch)
        return float(estimator.summary(sums)["ber"])

    def ber(self) -> Optional[float]:
        """The prediction, or None if there is none."""
        return self._ber

    def reason(self) -> str:
        """Why there is no prediction."""
        return self._reason

    def _publish(self) -> None:
        if (ber := self._ber) is not None:
            self.message_port_pub(
                pmt.intern("predicted"), pmt.cons(pmt.intern("ber"), pmt.from_double(ber))
            )

    def start(self) -> bool:
        """Sends the first prediction when the flowgraph starts."""
        self._publish()
        return True

    def annotate(self, report: pmt.pmt_base) -> None:
        """Passes a probe's report on, with the key `predicted` added."""
        if not (pmt.is_dict(report) and pmt.dict_has_key(report, pmt.intern("ber"))):
            gr.logger(self.alias()).warn("ignored a message that is not a probe's report")
            return
        value = pmt.PMT_NIL if (ber := self._ber) is None else pmt.from_double(ber)
        self.message_port_pub(
            pmt.intern("report"), pmt.dict_add(report, pmt.intern("predicted"), value)
        )
