"""Seeded random links across the impairments, and their comparison with the simulator."""

import math
from typing import NamedTuple, Optional

import numpy as np
from gnuradio import mclab
from gnuradio.mclab import theory
from gnuradio.mclab.link.study import STUDY, best

BITS = {"2": 1, "4": 2, "4x2": 3, "16": 4, "8x1": 3, "64": 6, "256": 8, "1024": 10}
TOLERANCE = 1.25


def _iq(prefix):
    def draw(rng, size, link):
        angle = rng.uniform(0, 2 * np.pi)
        return {
            f"{prefix}iq_gain_db": min(17.4 * size, 4) * math.cos(angle),
            f"{prefix}iq_phase_deg": min(115 * size, 25) * math.sin(angle),
        }

    return draw


def _amplifier(rng, size, link):
    """Rough fits of each model's distortion to its back-off."""
    kind, depth = str(rng.choice(["clipper", "rapp", "saleh"])), -20 * math.log10(size)
    backoff = {"clipper": min(depth / 3.3, 12), "rapp": depth / 3, "saleh": depth / 2 + 3}[kind]
    return {"amplifier": kind, "ibo": backoff + rng.uniform(-0.5, 1.5)}


def _mismatch(rng, size, link):
    return {
        "adc": "random",
        "adc_lanes": int(rng.choice([2, 3, 4, 8] if link["fft"] < 512 else [2, 4, 8])),
        "adc_level": min(40 * size, 20),
        "adc_seed": int(rng.integers(1000)),
        "receiver": str(rng.choice(["plain", "plain", "plain", "zf"])),
    }


def _doppler(rng, size, link):
    channel = link["channel"] if "rice_k" in link else "exp:6:2"
    return {"doppler": 0.78 * size, "channel": channel, "rice_k": link.get("rice_k", 30)}


def _short_prefix(rng, size, link):
    echo = min(size * math.sqrt(link["fft"] / 6), 0.5)
    taps = [[1, 0], [0, 0], [0, 0], [0, 0], [0, echo]]
    return {"cp": 1} if "rice_k" in link else {"channel": {"name": "echo", "taps": taps}, "cp": 1}


def _line(name):
    """All its power falls on one or two carriers."""
    return lambda rng, size, link: {name: max(20 * math.log10(2 * size / link["fft"] ** 0.5), -100)}


def _tone(rng, size, link):
    return {**_line("tone_dbc")(rng, size, link), "tone_at": rng.uniform(-0.4, 0.4) * link["fft"]}


def _phase_mask(rng, size, link):
    """Level up to a corner near the carrier spacing, and then falling by 20 dB a decade."""
    corner = 20e6 / link["fft"] * rng.uniform(0.1, 0.7)
    level = 10 * math.log10(size**2 / corner)
    return {"phase_noise": [[corner / 10, level], [corner, level], [10 * corner, level - 20]]}


def _timing(rng, size, link):
    """Early into the prefix, or as late as the size allows."""
    late = min(0.4 + size**2 * link["fft"], 6) * rng.uniform(0.5, 1.5)
    return {"timing": float(rng.choice([late, late, -rng.uniform(0, 9)]))}


def _with_memory(rng, size, link):
    return {"amplifier": "memory", "ibo": -10 * math.log10(size) + rng.uniform(-2, 2)}


def _oversampled(rng, size, link):
    return {**_amplifier(rng, size, link), "oversample": int(rng.choice([2, 4]))}


# By the table's entry. Each gives settings whose interference has about this amplitude.
IMPAIRMENTS = {
    "tx_iq": _iq("tx_"),
    "leakage": _line("leakage_dbc"),
    "amplifier": _amplifier,
    "memory": _with_memory,
    "oversample": _oversampled,
    "multipath": _short_prefix,
    "doppler": _doppler,
    "cfo": lambda rng, size, link: {"cfo": 0.55 * size * rng.choice([-1, 1])},
    "linewidth": lambda rng, size, link: {"linewidth": min(0.5 * size**2, 0.1)},
    "phase_noise": _phase_mask,
    "tone": _tone,
    "rx_iq": _iq(""),
    "dc": _line("dc_dbc"),
    "clock": lambda rng, size, link: {"clock_ppm": min(1.9e6 * size / link["fft"], 1000)},
    "timing": _timing,
    "mismatch": _mismatch,
    "quantizer": lambda rng, size, link: {"adc_bits": min(math.ceil(math.log2(3.3 / size)), 20)},
}


def _channel(rng):
    kind = rng.choice(["awgn", "fixed", "flat", "selective"], p=[0.45, 0.1, 0.15, 0.3])
    if kind == "awgn":
        return {"channel": "awgn"}
    if kind == "fixed":
        taps = [[1, 0], *rng.normal(0, 0.12, (3, 2)).tolist()]
        return {"channel": {"name": "random", "taps": taps}}
    name = "RAYLEIGH" if kind == "flat" else str(rng.choice(["exp:4:1", "exp:8:3", "HIPERLAN2_A"]))
    delays = str(rng.choice(["nearest", "sinc"])) if name == "HIPERLAN2_A" else "nearest"
    return {"channel": name, "rice_k": float(rng.choice([0, 0, 0, 2, 10, 50])), "delays": delays}


def _ideal_ebn0(ber, qam, rice_k):
    grid = np.arange(0, 90, 1.0)
    return float(
        np.interp(-np.log(ber), -np.log(theory.ideal_ber(grid, qam, rice_k) + 1e-300), grid)
    )


def random_link(seed, lowest_ber, names=tuple(IMPAIRMENTS)):
    """One to three impairments, sized to cost from a fraction of a dB up to a floor."""
    rng = np.random.default_rng(seed)
    fft = int(rng.choice([16, 32, 48, 64, 64, 128, 256, 1024]))
    link = {"qam": str(rng.choice(list(BITS))), "fft": fft, "cp": 8, **_channel(rng), "seed": seed}
    link["active"] = int(rng.choice([fft, rng.integers(3 * fft // 4, fft)]))
    ber = 10 ** rng.uniform(math.log10(lowest_ber) - 0.5, -2.5)
    link["ebn0"] = _ideal_ebn0(ber, link["qam"], link.get("rice_k", np.inf)) + rng.uniform(0, 5)
    # In fading, interference may be sized against the noise, or against the constellation.
    against = _ideal_ebn0(ber, link["qam"], rng.choice([link.get("rice_k", np.inf), np.inf]))
    # Seeds take the impairments in turn, so that a short run has them all.
    chosen = sorted({names[seed % len(names)], *map(str, rng.choice(names, rng.integers(3)))})
    for name in chosen:
        level = rng.uniform(-10, 1) - against - 10 * math.log10(BITS[link["qam"]] * len(chosen))
        link.update(IMPAIRMENTS[name](rng, 10 ** (level / 20), link))
    return chosen, link


class Comparison(NamedTuple):
    predicted: dict
    simulated: dict

    @property
    def ratio(self) -> Optional[float]:
        if self.predicted.get("upper_bound") or self.simulated["upper_bound"]:
            return None
        return self.predicted["ber"] / self.simulated["ber"]

    @property
    def agrees(self):
        """Within the tolerance, or within the two intervals joined in quadrature."""
        high, low = sorted(self, key=lambda point: point["ci_low"], reverse=True)
        if self.ratio is None:
            return high["ci_low"] <= low["ci_high"]
        high, low = sorted(self, key=lambda point: point["ber"], reverse=True)
        joint = math.hypot(high["ber"] - high["ci_low"], low["ci_high"] - low["ber"])
        return abs(self.ratio - 1) <= TOLERANCE - 1 or high["ber"] - low["ber"] <= joint


def compare(link, predicted, max_bits):
    """One 95% interval in twenty misses, so a disagreement is simulated again, with other random
    numbers and five times the work. That second result stands."""
    for work in (1, 5):
        other = {**link, "seed": link["seed"] + work * 10**6, "precision": 0.1 / math.sqrt(work)}
        (simulated,) = mclab.ber(**other, max_bits=work * max_bits, workers=1).points
        if (comparison := Comparison(predicted, simulated)).agrees:
            break
    return comparison


def simulates(link):
    return best(STUDY.point(**link)).estimator.kind == "simulated"


def predict(link, method, max_bits):
    """A prediction that simulates gets the precision that a sampled one has by default."""
    return mclab.ber(**link, method=method, precision=0.05, max_bits=max_bits, workers=1).points[0]
