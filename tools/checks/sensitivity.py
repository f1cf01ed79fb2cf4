"""The SNR at which the 802.11 receiver loses one frame in ten, beside one that knows everything.

    ./dev check sensitivity [FRAMES [RATE ...]]      such as: 400 6 54 mcs7

Both get the same frames of 1000 bytes, with the same channels and noise. The SNR is the mean
signal power over the noise in 20 MHz. Ours also meets a random frequency offset of up to 100 kHz
and must find each frame. The other is told the time, the offset and the channel, and weighs each
bit by its nearest points. Fails if ours needs over 1 dB more.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from gnuradio import mclab
from gnuradio.mclab.link.profiles import find_profile

sys.path.insert(0, str(Path(__file__).parents[2] / "python/mclab/qa"))
import support  # noqa: E402
import wifi_frames as wifi  # noqa: E402

BYTES, LEAD, EARLY = (
    1000,
    192,
    4,
)  # the last two in samples: before the frame, and of the FFT window
N_BITS = 16 + 8 * BYTES


class Trials:
    """Frames of one rate, each with a channel, an offset and noise of its own."""

    def __init__(self, rate: str, channel: str, n_frames: int) -> None:
        random = np.random.default_rng(1)
        self.is_n = rate.startswith("mcs")
        self.per_point, self.code = (
            wifi.MCS[int(rate[3:])] if self.is_n else wifi.LEGACY[int(rate)][:2]
        )
        self.data = wifi.with_crc(random.bytes(BYTES - 4))
        frame = (
            wifi.mixed(self.data, int(rate[3:])) if self.is_n else wifi.legacy(self.data, int(rate))
        )
        self.n_symbols = (len(frame) - (720 if self.is_n else 400)) // 80
        self.end = LEAD + len(frame)
        spectrum = np.fft.fft(np.pad(frame, (LEAD, 512 - self.end % 256)))
        delays, gains = np.zeros(1), np.ones((n_frames, 1), complex)
        if paths := (find_profile(channel) or {}).get("paths"):
            delays, powers = np.array([path[:2] for path in paths]).T * [[20e6], [1]]
            gains = random.normal(size=(n_frames, len(paths), 2)) @ [1, 1j]
            gains *= np.sqrt(powers / powers.sum() / 2)

        def response(frequencies: np.ndarray) -> np.ndarray:
            return np.asarray(gains @ np.exp(-2j * np.pi * np.outer(delays, frequencies)))

        clean = np.fft.ifft(spectrum * response(np.fft.fftfreq(len(spectrum), 1.0)))
        self.clean = clean.astype(np.complex64)
        self.carriers = wifi.data_carriers(28 if self.is_n else 26)
        self.channel = response(self.carriers / 64) * np.exp(
            -2j * np.pi * EARLY * self.carriers / 64
        )
        self.channel *= 64 / np.sqrt(len(self.carriers) + 4)
        self.noise = support.white_noise(clean.size, 2).reshape(clean.shape)
        offsets = random.uniform(-0.005, 0.005, (n_frames, 1))
        self.turn = np.exp(2j * np.pi * offsets * np.arange(clean.shape[1])).astype(np.complex64)

    def received(self, snr_db: float) -> np.ndarray:
        return self.clean + np.float32(10 ** (-snr_db / 20)) * self.noise

    def ours(self, snr_db: float) -> float:
        """The share of frames that fail."""
        receiver = mclab.core.burst_receiver(mclab.frame_format("wifi-n"))
        frames = receiver.process((self.received(snr_db) * self.turn).ravel()) + receiver.finish()
        return 1 - sum(frame["crc_ok"] for frame in frames) / len(self.clean)

    def all_knowing(self, snr_db: float) -> float:
        """The same for the other receiver."""
        y = self.received(snr_db)[:, self.end - 80 * self.n_symbols : self.end]
        windows = y.reshape(len(y), -1, 80)[:, :, 16 - EARLY : 80 - EARLY]
        z = np.fft.fft(windows)[:, :, self.carriers] / self.channel[:, None]
        per_rail, soft = max(self.per_point // 2, 1), []
        levels = wifi.rail_levels(per_rail) * wifi.scale(self.per_point)
        for rail in (z.real, z.imag)[: self.per_point // per_rail]:
            distances = np.array([(rail - level) ** 2 for level in levels], np.float32)
            for bit in reversed(range(per_rail)):
                is_set = np.arange(len(levels)) >> bit & 1 == 1
                soft.append(distances[~is_set].min(0) - distances[is_set].min(0))
        weighed = np.stack(soft, -1) * abs(self.channel[:, None, :, None]) ** 2
        order = wifi.interleaver(self.per_point, len(self.carriers))
        coded = weighed.reshape(len(y), self.n_symbols, -1)[:, :, order].reshape(len(y), -1)
        kept = np.resize([mark == "1" for mark in wifi.KEPT[self.code]], 2 * (N_BITS + 6))
        pairs = np.full((len(y), len(kept)), np.nan, np.float32)  # which counts as unknown
        pairs[:, kept] = coded[:, : kept.sum()]
        swapped = pairs.reshape(-1, 2)[:, ::-1].ravel()  # the block has generator 171 first
        bits = support.run(mclab.viterbi_decoder("1/2", N_BITS), swapped).reshape(len(y), -1)
        sent = np.unpackbits(np.frombuffer(bytes(2) + self.data, np.uint8), bitorder="little")
        return float(np.mean(np.any(bits != sent ^ wifi.scrambler(93, N_BITS), axis=1)))


def threshold(failures: Callable[[float], float], snr_db: float) -> float:
    """Where a tenth fail. It steps by 1 dB from a guess, and interpolates the logarithm."""
    last = failures(snr_db)
    step = 1 if last > 0.1 else -1
    while ((now := failures(snr_db + step)) > 0.1) == (last > 0.1):
        snr_db, last = snr_db + step, now
    ends = np.log(np.maximum([last, now], 0.002))
    return float(snr_db + step * (np.log(0.1) - ends[0]) / (ends[1] - ends[0]))


def main(n_frames: str = "400", *rates: str) -> int:
    worst = 0.0
    print("| Rate | AWGN | all-knowing | HIPERLAN2_A | all-knowing |\n|---|---|---|---|---|")
    for rate in rates or [*map(str, wifi.LEGACY), *(f"mcs{n}" for n in range(8))]:
        cells = []
        for channel, margin in (("AWGN", 0), ("HIPERLAN2_A", 6)):
            trials = Trials(rate, channel, int(n_frames))
            bits = trials.per_point * int(trials.code[0]) / int(trials.code[2])
            ours = threshold(trials.ours, round(10 * np.log10(2**bits - 1) + 5 + margin))
            other = threshold(trials.all_knowing, ours - 0.9)
            cells += [f"{ours:.1f}", f"{other:.1f}"]
            worst = max(worst, ours - other)
        print("|", " | ".join([rate, *cells]), "|", flush=True)
    print(f"The largest loss is {worst:.2f} dB.")
    return int(worst > 1)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
