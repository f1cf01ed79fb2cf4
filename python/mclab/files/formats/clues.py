"""What the samples themselves tell of how they were stored."""

import numpy as np

_JUDGED_ROWS = 4096
_FEWEST_ROWS = 32


def signed(codes: np.ndarray, bits: int) -> np.ndarray:
    """The low `bits` bits of the codes as two's complement. No bits leave them as they are."""
    if not bits:
        return codes
    half = 2.0 ** (bits - 1)
    return (codes.astype(float) + half) % (2 * half) - half


def _spectra(rows: np.ndarray, size: int) -> np.ndarray:
    window = np.blackman(len(rows))[:, None]
    return np.fft.rfft((rows - rows.mean(axis=0)) * window, size, axis=0)


def _surprise_db(rows: np.ndarray) -> float:
    """The mean of the spectrum in dB, which is the power that no linear prediction can remove."""
    return float(np.mean(10 * np.log10(np.abs(_spectra(rows, len(rows))) ** 2 + 1e-3)))


def wrapped_bits(rows: np.ndarray) -> int:
    """The width of two's-complement codes that were stored without their sign, or 0.

    Read the wrong way, a signal jumps by the whole range whenever it crosses the middle, which
    raises its spectrum. We ask for 4 dB: on 32 rows chance gives 2 dB rms, and on 512 a quarter of
    that. A signal of a few levels, such as a clock, fits either way and is left alone.
    """
    if len(rows) < _FEWEST_ROWS or not (rows.min() >= 0 and 16 <= rows.max() < 2**32):
        return 0
    first = max(0, int(np.argmax(rows.max(axis=1))) - _JUDGED_ROWS // 2)
    codes = rows[first : first + _JUDGED_ROWS].astype(float)
    bits = int(codes.max()).bit_length()
    if np.any(codes % 1) or len(np.unique(codes)) < 8 or codes.min() >= 2 ** (bits - 1):
        return 0
    other = signed(codes, bits)
    # Two's complement passes through zero, so it leaves no wide hole there.
    hole = other[other >= 0].min() - other[other < 0].max()
    if hole > np.ptp(other) / 2:
        return 0
    return bits if _surprise_db(other) < _surprise_db(codes) - 4 else 0


def are_lanes(rows: np.ndarray) -> bool:
    """True if the columns, read row by row, are one tone sampled evenly.

    The tone must then advance by the same phase from each column to the next. A fifth of that
    phase is allowed for skew, which tells lanes from two channels that see one slow tone.
    """
    rows = rows[:_JUDGED_ROWS].astype(float)
    if len(rows) < _FEWEST_ROWS or not np.isfinite(rows).all():
        return False
    lanes, size = rows.shape[1], 8 * len(rows)
    joined = np.abs(_spectra(rows.reshape(-1, 1), size * lanes))[:, 0] ** 2
    peak = int(np.argmax(joined))
    step = 2 * np.pi * peak / (size * lanes)
    main_lobe = joined[max(0, peak - 24) : peak + 25]  # three bins each way, padded eightfold
    if not main_lobe.sum() > 0.9 * joined.sum():
        return False
    times = np.arange(rows.size).reshape(rows.shape)
    window = np.blackman(len(rows))[:, None]
    phasors = np.sum((rows - rows.mean(axis=0)) * window * np.exp(-1j * step * times), axis=0)
    return bool(np.all(np.abs(np.angle(phasors * phasors.sum().conj())) < 0.2 * step))
