"""Compares a method of `mclab ber` with the simulator, on seeded random links.

A link counts if either puts its BER in the range, and both met errors enough to tell it within a
factor of two. Any link can fail. A named method is tried only where it gives no warning."""

import argparse
import collections
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python/mclab/qa"))
import random_links  # noqa: E402

_HIGHEST_BER = 1e-2
_COSTS = dict(doppler=12, phase_noise=6, oversample=3, clock_ppm=3, timing=3, linewidth=3, rice_k=3)
_USABLE, _WELL_KNOWN = 2, 1.12  # a simulation that reaches its 10% is within the second


def describe(seed: int, names: list[str], link: dict[str, Any], found: Any) -> str:
    channel = link["channel"] if isinstance(link["channel"], str) else "fixed"
    return (
        f"{seed:4} {'+'.join(names)}, {link['qam']}-QAM, N {link['fft']}, {channel}"
        f" K {link.get('rice_k', '-')}, {link['ebn0']:.1f} dB: "
        + ", ".join(
            "{method} {ber:.2e} ({ci_low:.2e} to {ci_high:.2e}, {seconds:.1f} s)".format(**point)
            for point in found
        )
        + ("" if found.agrees else "  DISAGREES")
    )


def bits_for(link: dict[str, Any], method: str, points: float) -> int:
    """Slow links get fewer bits. So do those where `auto` simulates, which compare two seeds."""
    cost = max([1, *(cost for name, cost in _COSTS.items() if name in link)])
    cost *= max(1, 48 // link["fft"])
    cost *= 10 if method == "auto" and random_links.simulates(link) else 1
    return int(points * random_links.BITS[link["qam"]] / cost)


def is_known(found: Any, factor: float) -> bool:
    """Both intervals stay within this factor of their BER."""
    return all(p["ci_high"] / factor <= p["ber"] <= p["ci_low"] * factor for p in found)


def summarize(counted: list[tuple[str, Any]]) -> None:
    methods = collections.Counter(found.predicted["method"] for _, found in counted)
    decades = collections.Counter(f"{found.predicted['ber']:.9e}"[-4:] for _, found in counted)
    print(f"\n{len(counted)} links; by method {dict(methods)}; by decade {sorted(decades.items())}")
    for title, chosen in (
        ("in all", list(counted)),
        ("known to 12% by both", [item for item in counted if is_known(item[1], _WELL_KNOWN)]),
    ):
        chosen.sort(key=lambda item: item[1].ratio)
        print(f"{len(chosen)} {title}; the lowest and the highest ratio:")
        for line, found in chosen[:1] + chosen[-1:]:
            print(f"  {found.ratio:.2f} {line}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--links", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--impairments", default=",".join(random_links.IMPAIRMENTS))
    parser.add_argument("--lowest-ber", type=float, default=1e-7)
    parser.add_argument(
        "--points", type=float, default=5e7, help="the most that a method sends on a fast link"
    )
    options = parser.parse_args()
    counted: list[tuple[str, Any]] = []
    seed, tried, failures = options.first_seed - 1, 0, 0
    while len(counted) < options.links:
        seed += 1
        names, link = random_links.random_link(
            seed, options.lowest_ber, options.impairments.split(",")
        )
        max_bits = bits_for(link, options.method, options.points)
        try:
            predicted = random_links.predict(link, options.method, max_bits)
        except ValueError as refusal:
            if " assumes " in str(refusal) and options.method != "auto":
                continue
            raise
        if options.method != "auto" and predicted["warning"]:
            continue
        # Far below the range, a short simulation is enough to show a wrong prediction.
        is_far_below = predicted["ber"] < options.lowest_ber
        found = random_links.compare(link, predicted, max_bits // (30 if is_far_below else 1))
        counts = is_known(found, _USABLE) and any(
            options.lowest_ber <= point["ber"] <= _HIGHEST_BER for point in found
        )
        line, tried, failures = (
            describe(seed, names, link, found),
            tried + 1,
            failures + (not found.agrees),
        )
        if counts:
            counted.append((line, found))
        if counts or not found.agrees:
            print(line, flush=True)
    summarize(counted)
    print(f"{failures} of all {tried} links tried disagree")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
