"""Measures how often the simulator's 95% interval holds the truth when errors come in bursts."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python/mclab/qa"))
import bursts  # noqa: E402

_TRIALS, _LEAST = 2000, 0.93


def main() -> int:
    print(f"{'link':14} by default  cut short at 3 bad frames, and at 10")
    worst = 1.0
    for name, (settings, frames) in bursts.LINKS.items():
        shares = bursts.coverage(settings, 3 * frames, _TRIALS, (None, 3, 10))
        print(f"{name:14}", *(f"{share:10.1%}" for share in shares), flush=True)
        worst = min(worst, *shares)
    return int(worst < _LEAST)


if __name__ == "__main__":
    sys.exit(main())
