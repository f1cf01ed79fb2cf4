"""The analyzer on seeded random mixtures of faults, made by code that shares nothing with it.

    ./dev check analyzer [MIXTURES [FRAMES SYMBOLS]]      such as: 200 1 20

Each mixture has one to five faults, and by default 4 to 9 frames of 20 to 59 symbols. A fault's
true level is measured with that fault alone. Fails unless each within 10 dB of the largest is found
within 1.5 dB, and each absent one is null or at least 12 dB under the largest.
"""

import sys
from pathlib import Path

import numpy as np
from gnuradio import mclab

sys.path.insert(0, str(Path(__file__).parents[2] / "python/mclab/qa"))
import mixtures  # noqa: E402


def main(count: int = 200, *shape: int) -> int:
    errors: dict[str, list[float]] = {name: [] for name in mixtures.FAULTS}
    failed = 0
    for seed in range(count):
        radio = mixtures.random_radio(seed, *shape)
        truth = radio.levels()
        try:
            causes = mclab.analyze(radio.samples())["causes"]
        except ValueError:
            causes = dict.fromkeys(truth)
        if misses := mixtures.misses(truth, causes):
            failed += 1
            print(f"mixture {seed}:", "; ".join(misses))
        for name, level in truth.items():
            if level > max(truth.values()) - 10 and causes[name] is not None:
                errors[name].append(causes[name] - level)
    print(f"{'cause':14}{'cases':>6}{'mean error':>12}{'rms':>7}{'worst':>7}  (dB)")
    for name, found in errors.items():
        if found:
            rms, worst = np.sqrt(np.mean(np.square(found))), max(found, key=abs)
            print(f"{name:14}{len(found):6}{np.mean(found):+12.2f}{rms:7.2f}{worst:+7.2f}")
    print(f"{count - failed} of {count} mixtures are split as promised.")
    return failed > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
