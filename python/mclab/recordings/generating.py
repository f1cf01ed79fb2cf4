"""Recordings with known contents, to try the commands on."""

from collections.abc import Iterator

import numpy as np

from .. import mclab_python as native
from ..files.recording import Capture, Recording

TONE_LEVEL = 0.9  # of full scale, which leaves room for the faults
_NOISE_CODES = 0.3  # rms; about as much again as the rounding, as in a good converter
_WIFI_RMS = 0.2  # so that the peaks of OFDM stay within full scale
_WIFI_GAP = 201  # samples; odd, so that the frames start on every lane of a converter in turn


def tone(adc: native.adc, frequency: float, bits: int, length: int, seed: int) -> Recording:
    """The codes of a `bits`-bit converter with the faults `adc`, for a tone of `frequency` cycles a
    sample. It is sampled by the definition, so it checks the estimators independently."""
    faults, full_scale = adc.to_dict()["i"], 2.0 ** (bits - 1)

    def pieces(size: int) -> Iterator[np.ndarray]:
        noise = np.random.default_rng(seed)
        for first in range(0, length, size):
            n = np.arange(first, min(first + size, length))
            gain, skew, offset = (
                np.take(faults[key], n % adc.lanes) for key in ("gain", "skew", "offset")
            )
            wave = TONE_LEVEL * full_scale * np.cos(2 * np.pi * frequency * (n + skew))
            codes = np.rint((1 + gain) * wave + offset + noise.normal(0, _NOISE_CODES, len(n)))
            yield np.clip(codes, -full_scale, full_scale - 1).astype(np.float32)

    return Recording([], length, False, pieces, full_scale=full_scale)


def wifi(rate_mbps: int, snr_db: float, length: int, seed: int) -> Recording:
    """802.11a test frames at 20 MS/s on channel 36, with noise `snr_db` below the frames."""
    from gnuradio import blocks, gr

    graph, sink = gr.top_block(), blocks.vector_sink_c()
    frame = native.frame_format("wifi", rate_mbps=rate_mbps)
    graph.connect(
        native.burst_transmitter(frame, gap=_WIFI_GAP, rms=_WIFI_RMS),
        native.awgn(snr_db, seed, _WIFI_RMS**2),
        blocks.head(gr.sizeof_gr_complex, length),
        sink,
    )
    graph.run()
    samples = np.array(sink.data(), np.complex64)

    def pieces(size: int) -> Iterator[np.ndarray]:
        return (samples[first : first + size] for first in range(0, length, size))

    return Recording([], length, True, pieces, 20e6, [Capture(0, 5.18e9)], full_scale=1)
