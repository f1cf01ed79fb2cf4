"""What the rows share: timing a call or a command, and the form of a row."""

import json
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from typing import Any

# The kernel's own count for a child would include the memory that it had from its parent.
_MCLAB_WITH_STATUS = """
import sys
from gnuradio.mclab import commands
status = commands.main()
print(open("/proc/self/status").read(), file=sys.stderr)
sys.exit(status)
"""


def measured(command: str) -> tuple[Any, float, int]:
    """Runs `mclab`, and returns its JSON, its seconds, and its peak memory in bytes."""
    start = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-c", _MCLAB_WITH_STATUS, *command.split(), "--json"],
        capture_output=True,
        text=True,
        check=True,
    )
    kibibytes = done.stderr.partition("VmHWM:")[2].split()[0]
    return json.loads(done.stdout), time.monotonic() - start, 1024 * int(kibibytes)


def seconds_of(call: Callable[[], object], repeats: int = 1) -> float:
    return min(timeit.repeat(call, number=1, repeat=repeats))


def row(kernel: str, rate: float, peer: str, peer_rate: float, unit: str) -> dict[str, Any]:
    return dict(
        kernel=kernel, rate=rate, peer=peer, peer_rate=peer_rate, ratio=rate / peer_rate, unit=unit
    )


def scaled(
    name: str, large: tuple[float, int], usual: str, small: tuple[float, int], unit: str
) -> dict[str, Any]:
    return {
        **row(name, large[0], usual, small[0], unit),
        "memory": large[1],
        "peer_memory": small[1],
    }
