"""802.11a frames through a faulty radio, and each fault's true level. It is plain NumPy, and shares
nothing with the kernels."""

import zlib
from dataclasses import dataclass, field

import numpy as np

RATE = 20e6
ACTIVE = np.r_[-26:0, 1:27]
PILOTS = np.array([-21, -7, 7, 21])
DATA = np.setdiff1d(ACTIVE, PILOTS)
LONG = [1 - 2 * (sign == "-") for sign in "++--++-+-++++++--++-+-+++++--++-+-+-----++--+-+-++++"]
SHORT = [1, -1, 1, -1, -1, 1, -1, -1, 1, 1, 1, 1]
# By Mb/s: the header's field, the bits of a point, and the coded bits that are sent.
RATES = {
    6: (0xB, 1, [1, 1]),
    12: (0xA, 2, [1, 1]),
    24: (0x9, 4, [1, 1]),
    36: (0xD, 4, [1, 1, 1, 0, 0, 1]),
    54: (0xC, 6, [1, 1, 1, 0, 0, 1]),
}
FAULTS = ("noise", "phase_noise", "compression", "tx_iq", "rx_iq", "interleaving", "spur", "isi")
GAP, UP = 200, 8  # samples between frames; the oversampling at an analog amplifier


def scrambler(n, state):
    bits = [state >> i & 1 for i in range(7)]
    while len(bits) < 134:
        bits.append(bits[-7] ^ bits[-4])
    return np.resize(bits[7:], n)


def points_of(bits, mbps):
    _, per_point, kept = RATES[mbps]
    taps = ([1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1])
    coded = np.transpose([np.convolve(bits, it)[: len(bits)] % 2 for it in taps]).ravel()
    n, group = 48 * per_point, max(per_point // 2, 1)
    rows = coded[np.resize(kept, len(coded)) > 0].reshape(-1, n)
    first = n // 16 * (np.arange(n) % 16) + np.arange(n) // 16
    mixed = rows[:, np.argsort(first // group * group + (first + n - 16 * first // n) % group)]
    binary = np.cumsum(mixed.reshape(len(rows), 48, -1, group), axis=-1) % 2
    levels = 2 * binary @ (1 << np.arange(group)[::-1]) - (1 << group) + 1
    if per_point == 1:
        return levels[..., 0]
    return (levels[..., 0] + 1j * levels[..., 1]) / np.sqrt(2 * (4**group - 1) / 3)


def carriers_of(payload, mbps, state):
    """By FFT bin: the short periods twice, the training twice, the header, and the data."""
    whole = payload + zlib.crc32(payload).to_bytes(4, "little")
    header = RATES[mbps][0] | len(whole) << 5
    header |= bin(header).count("1") % 2 << 17
    bits = np.unpackbits(np.frombuffer(bytes(2) + whole, np.uint8), bitorder="little")
    padded = np.pad(bits, (0, 6 + -(len(bits) + 6) % (4 * mbps)))
    padded = padded ^ scrambler(len(padded), state)
    padded[len(bits) : len(bits) + 6] = 0
    data = np.r_[points_of(header >> np.arange(24) & 1, 6), points_of(padded, mbps)]
    rows = np.zeros((4 + len(data), 64), complex)
    rows[:2, np.r_[-24:0:4, 4:25:4]] = np.multiply(SHORT, (1 + 1j) * np.sqrt(13 / 6))
    rows[2:4, ACTIVE] = LONG
    rows[4:, DATA] = data
    rows[4:, PILOTS] = np.outer(1 - 2 * scrambler(len(data), 127), [1, 1, 1, -1])
    return rows


def imbalanced(x, gain_db, phase_deg):
    g, turn = 10 ** (gain_db / 40), np.exp(0.5j * np.radians(phase_deg))
    return g / turn * x.real + 1j * turn / g * x.imag


def amplified(x, backoff_db, smoothness, twist=0):
    drive = np.abs(x) ** 2 / 10 ** (backoff_db / 10)
    return (
        x
        * (1 + drive**smoothness) ** (-0.5 / smoothness)
        * np.exp(1j * twist * drive / (1 + drive))
    )


def modulated(rows, faults):
    """At unit power. The sender's faults act on each symbol's own period."""
    up = UP if faults.get("compression", {}).get("analog") else 1
    signed = np.r_[0:32, -32:0]
    wide = np.zeros((len(rows), 64 * up), complex)
    wide[:, signed] = rows
    x = np.fft.ifft(wide) * 64 * up / np.sqrt(52)
    if "tx_iq" in faults:
        x = imbalanced(x, *faults["tx_iq"])
    if "compression" in faults:
        x = amplified(x, *faults["compression"]["curve"])
    x = np.fft.ifft(np.fft.fft(x)[:, signed]) / up
    return np.r_[np.resize(x[0], 160), x[2, 32:], x[2], x[3], np.c_[x[4:, 48:], x[4:]].ravel()]


def interleaved(x, lanes):
    """`lanes` is by rail, then gain, skew and offset, then lane."""
    slope = np.fft.ifft(np.fft.fft(x) * 2j * np.pi * np.fft.fftfreq(len(x)))
    rails = []
    for part, (gain, skew, offset) in zip(
        (np.real, np.imag), lanes[..., np.arange(len(x)) % lanes.shape[-1]]
    ):
        rails.append((1 + gain) * (part(x) + skew * part(slope)) + offset)
    return rails[0] + 1j * rails[1]


@dataclass
class Radio:
    """Frames, a channel within the prefix, an offset in Hz, and some faults."""

    frames: list
    faults: dict
    cfo: float = 90e3
    taps: np.ndarray = field(default_factory=lambda: np.ones(1))
    seed: int = 0

    def samples(self, only=None):
        faults = {name: it for name, it in self.faults.items() if only in (None, name)}
        x = np.concatenate([np.pad(modulated(rows, faults), (GAP, 0)) for rows in self.frames])
        x = np.pad(x, (0, GAP + -len(x) % 1024))
        taps = np.pad(self.taps.astype(complex), (0, 64))
        for delay, gain in self.faults.get("isi", {}).items():
            taps[delay] += gain * (only in (None, "isi"))
        x, time = np.convolve(x, taps)[: len(x)], np.arange(len(x))
        noise = np.random.default_rng(self.seed).normal(size=(4, len(x)))
        if "spur" in faults:
            x = x + faults["spur"][0] * np.exp(2j * np.pi * faults["spur"][1] / RATE * time)
        linewidth, floor = faults.get("phase_noise", (0, 0))
        phase = np.cumsum(noise[2]) * np.sqrt(2 * np.pi * linewidth / RATE) + floor * noise[3]
        x = x * np.exp(1j * (phase + 2 * np.pi * self.cfo / RATE * time))
        x = x + faults.get("noise", 0) * (noise[0] + 1j * noise[1]) / np.sqrt(2)
        if "rx_iq" in faults:
            x = imbalanced(x, *faults["rx_iq"])
        if "interleaving" in faults:
            x = interleaved(x, faults["interleaving"])
        return x.astype(np.complex64)

    def level(self, x):
        """The data's error over their power in dB, with the channel and the phases fitted."""
        x = x * np.exp(-2j * np.pi * self.cfo / RATE * np.arange(len(x)))
        error = power = start = 0
        for rows in self.frames:
            bodies = start + GAP + np.r_[192, 256, 336 + 80 * np.arange(len(rows) - 4)]
            start = bodies[-1] + 64
            y, sent = np.fft.fft(x[bodies[:, None] + np.arange(64)])[:, ACTIVE], rows[2:, ACTIVE]
            channel = y[0] / sent[0]
            for _ in range(4):
                y = y * np.exp(
                    -1j * np.angle(np.sum(y * np.conj(channel * sent), 1, keepdims=True))
                )
                channel = np.sum(y * sent.conj(), 0) / np.sum(np.abs(sent) ** 2, 0)
            error += np.sum(np.abs(y - channel * sent)[3:] ** 2) / (1 - 1 / len(y))
            power += np.sum(np.abs(channel * sent)[3:] ** 2)
        return 10 * np.log10(error / power)

    def levels(self):
        """Of each fault alone."""
        return {name: self.level(self.samples(name)) for name in self.faults}


def frames_of(random, count, n_bytes, mbps, lead=b""):
    return [
        carriers_of(lead + random.bytes(n_bytes), mbps, random.integers(1, 128))
        for _ in range(count)
    ]


def random_fault(random, name, level_db):
    """Of about this level, in one of the forms that it takes."""
    size, uniform = 10 ** (level_db / 20), random.uniform
    turn = np.exp(2j * np.pi * uniform())
    if name == "noise":
        return 1.1 * size
    if name == "phase_noise":
        white = random.choice([0, 0, 0.5, 0.9])
        return (1 - white) * size**2 * RATE / 66, np.sqrt(white) * 1.1 * size
    if name == "compression":
        smoothness, twist = [(1, 0), (2, 0), (3, 0.2), (50, 0)][random.integers(4)]
        x, backoffs = np.sqrt(-np.log((np.arange(2000) + 0.5) / 2000)), np.arange(-5, 30.0)
        y = amplified(x, backoffs[:, None], smoothness, twist)
        spoilt = np.sum(np.abs(y) ** 2, 1) * (x @ x) / np.abs(y @ x) ** 2 - 1
        backoff = np.interp(-level_db - 1.5, -10 * np.log10(np.abs(spoilt) + 1e-12), backoffs)
        return {"curve": (backoff, smoothness, twist), "analog": uniform() < 0.6}
    if name in ("tx_iq", "rx_iq"):
        return 17.37 * size * turn.real, 114.6 * size * turn.imag
    if name == "interleaving":
        lanes = random.normal(size=(2, 3, random.choice([2, 4, 8]))) * [[1], [0.7], [0.5]]
        lanes -= lanes.mean(-1, keepdims=True)
        return lanes * 0.75 * size / np.sqrt(np.mean(lanes**2))
    if name == "spur":
        return size, random.choice([-1, 1]) * uniform(0.5e6, 7.8e6)
    delay = int(random.integers(20, 40))
    return {delay: min(0.4, size * np.sqrt(32 / (delay - 16))) * turn}


def random_radio(seed, count=None, n_symbols=None):
    """One to five faults within 14 dB of each other, in a flat or an echoing channel."""
    random = np.random.default_rng(seed)
    mbps, top = [(6, -17), (12, -20), (24, -25), (36, -27), (54, -32)][random.integers(5)]
    top -= random.uniform(0, 8)
    names = random.choice(FAULTS, random.integers(1, 6), replace=False)
    faults = {name: random_fault(random, name, top - random.uniform(0, 14)) for name in names}
    n_bytes = (n_symbols or random.integers(20, 60)) * mbps // 2 - 7
    frames = frames_of(random, count or random.integers(4, 10), n_bytes, mbps)
    taps = np.r_[1, random.normal(size=(4, 2)) @ [1, 1j] * 0.15 * random.integers(2)]
    cfo = random.choice([-1, 1]) * random.uniform(15e3, 200e3)
    return Radio(frames, faults, cfo, taps / np.linalg.norm(taps), seed)


def misses(truth, causes):
    """What breaks the promise: a cause within 10 dB of the largest is found within 1.5 dB, and an
    absent one is null or at least 12 dB under the largest."""
    top, found = max(truth.values()), []
    for name, level in causes.items():
        if name not in truth:
            if level is not None and level > top - 12:
                found.append(f"{name} is absent, not {level:.1f}")
        elif truth[name] > top - 10 and (level is None or abs(level - truth[name]) > 1.5):
            found.append(f"{name} is {truth[name]:.1f}, not {level and round(level, 1)}")
    return found
