"""Prints the tables of docs/receivers.md, and fails if a canceller misses its gain or its cost."""

import sys
from typing import Any

import numpy as np
from gnuradio import mclab

Settings = dict[str, Any]

URBAN = {"channel": "COST207_TU6", "fft": 256}
FAULTS: list[tuple[str, Settings, Settings]] = [
    ("ici", {"qam": 16}, {"cfo": 0.1}),
    ("ici", {"qam": 64}, {"linewidth": 0.005}),
    ("ici", {"qam": 16, **URBAN}, {"doppler": 0.05}),
    ("clipping", {"qam": 64, "fft": 256}, {"ibo": 5}),
    ("clipping", {"qam": 64}, {"ibo": 4, "amplifier": "rapp", "oversample": 4}),
    ("iq", {"qam": 256}, {"iq_gain_db": 1, "iq_phase_deg": 5}),
    ("iq", {"qam": 64, **URBAN}, {"iq_gain_db": 0.5, "tx_iq_phase_deg": 4, "cfo": 0.002}),
]
# Where each constellation has a BER of about 1e-3 in AWGN.
EBN0_DB = {16: 10.5, 64: 14.8, 256: 19.4}


def ber(ebn0_db: float, /, **settings: Any) -> float:
    """One seed and frame length, so that the rows differ by the receiver and not by chance."""
    limits: Settings = {"max_bits": 1e7, "min_errors": 10**12, "frame_symbols": 16}
    point = mclab.ber(ebn0=ebn0_db, **limits, **settings).points[0]
    return float(point["errors"] / point["bits"])


def loss_db(ebn0_db: float, plain: Settings, other: Settings) -> float:
    """How much less Eb/N0 gives `plain` the BER that `other` has."""
    here, lower = ber(ebn0_db, **plain), ber(ebn0_db - 1, **plain)
    return float(np.log(ber(ebn0_db, **other) / here) / np.log(lower / here))


def flags(settings: Settings) -> str:
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in settings.items())


def estimators() -> None:
    print("BER of 16-QAM: ideal; then ls and mmse with comb, block and scattered pilots")
    links: list[tuple[float, Settings]] = [
        (10, {}),
        (30, {"channel": "HIPERLAN2_B"}),
        (30, {**URBAN, "doppler": 0.03}),
    ]
    for ebn0_db, link in links:
        row = [ber(ebn0_db, qam=16, **link)] + [
            ber(ebn0_db, qam=16, estimator=estimator, pilots=pilots, **link)
            for pilots in ("comb", "block", "scattered")
            for estimator in ("ls", "mmse")
        ]
        print(flags({"ebn0": ebn0_db, **link}), *(f"{value:.1e}" for value in row), sep=" | ")
    print("\nUnder phase noise: ideal; mmse with block pilots, with and without tracking")
    link = {"qam": 16, "linewidth": 0.002}
    block: Settings = {"estimator": "mmse", "pilots": "block"}
    receivers: list[Settings] = [{}, block, {**block, "tracking": "off"}]
    for receiver in receivers:
        print(flags({"ebn0": 14, **link, **receiver}), f"{ber(14, **link, **receiver):.1e}")


def cancellers() -> bool:
    print("\nFloor at 50 dB without and with, and cost in dB without the fault: ideal, then mmse")
    passed = True
    for cancel, link, fault in FAULTS:
        row = []
        for estimator in ("ideal", "mmse"):
            plain = {**link, "estimator": estimator}
            undone = {**plain, "cancel": cancel}
            before, after = ber(50, **plain, **fault), ber(50, **undone, **fault)
            ebn0_db = EBN0_DB[link["qam"]] + 15 * ("channel" in link)
            mild = {**fault, "ibo": 20} if "ibo" in fault else {}
            cost = loss_db(ebn0_db, {**plain, **mild}, {**undone, **mild})
            passed &= after <= before / 10 and cost < 0.2
            row += [f"{before:.1e}", f"{after:.1e}", f"{cost:.2f}"]
        print(cancel, flags({**link, **fault}), *row, sep=" | ", flush=True)
    return passed


if __name__ == "__main__":
    estimators()
    sys.exit(0 if cancellers() else "A canceller gained under 10 times, or cost 0.2 dB.")
