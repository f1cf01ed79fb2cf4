"""Compares a method of `mclab ber` with the simulator, on seeded random links.

A link counts if either puts its BER in the range. An approximation's links count only where it
gives no warning."""

import argparse
import collections
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python/mclab/qa"))
import random_links  # noqa: E402

_HIGHEST_BER = 1e-2
_WELL_MEASURED = 0.12  # half an interval over its BER, below which a ratio says something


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


def is_well_measured(found: Any) -> bool:
    return all(p["ci_high"] - p["ci_low"] < 2 * _WELL_MEASURED * p["ber"] for p in found)


def summarize(counted: list[tuple[str, Any]]) -> None:
    methods = collections.Counter(found.predicted["method"] for _, found in counted)
    decades = collections.Counter(f"{found.predicted['ber']:.9e}"[-4:] for _, found in counted)
    print(f"\n{len(counted)} links; by method {dict(methods)}; by decade {sorted(decades.items())}")
    for title, chosen in (
        ("with a value from both", [item for item in counted if item[1].ratio]),
        ("known to 12% by both", [item for item in counted if is_well_measured(item[1])]),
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
    parser.add_argument("--max-bits", type=float, default=1e9, help="for each method and link")
    options = parser.parse_args()
    counted: list[tuple[str, Any]] = []
    seed, failures = options.first_seed - 1, 0
    while len(counted) < options.links:
        seed += 1
        names, link = random_links.random_link(
            seed, options.lowest_ber, options.impairments.split(",")
        )
        # Where `auto` simulates, the comparison is of two seeds, and deserves less time.
        is_trivial = options.method == "auto" and random_links.simulates(link)
        max_bits = options.max_bits // (30 if is_trivial else 1)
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
        values = [point["ber"] for point in found if not point.get("upper_bound")]
        if any(options.lowest_ber <= ber <= _HIGHEST_BER for ber in values):
            counted.append((describe(seed, names, link, found), found))
            print(counted[-1][0], flush=True)
            failures += not found.agrees
    summarize(counted)
    print(f"{failures} disagree")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
