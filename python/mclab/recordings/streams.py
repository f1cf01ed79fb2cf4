"""Passing the pieces of a recording through a kernel."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

PIECE = 1 << 19  # samples


def without_delay(
    process: Callable[[np.ndarray], np.ndarray], pieces: Iterable[np.ndarray], delay: int
) -> Iterator[np.ndarray]:
    """Drops the first `delay` outputs. The last piece must push out as many."""
    for piece in pieces:
        out = process(piece)
        if out.shape[-1] > delay:
            yield out[..., delay:]
        delay = max(0, delay - out.shape[-1])


def reporting(
    pieces: Iterable[np.ndarray], progress: Callable[[int], object]
) -> Iterator[np.ndarray]:
    """Yields the pieces, and tells `progress` the length of each once it has been used."""
    for piece in pieces:
        yield piece
        progress(len(piece))
