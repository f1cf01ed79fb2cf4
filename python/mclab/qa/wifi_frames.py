"""802.11a and 802.11n frames from plain NumPy, which shares nothing with the kernels."""

import zlib

import numpy as np

# Coded bits for each point, and the share of them that is data.
LEGACY = {
    6: (1, "1/2", "1101"),
    9: (1, "3/4", "1111"),
    12: (2, "1/2", "0101"),
    18: (2, "3/4", "0111"),
    24: (4, "1/2", "1001"),
    36: (4, "3/4", "1011"),
    48: (6, "2/3", "0001"),
    54: (6, "3/4", "0011"),
}
MCS = list(zip((1, 2, 2, 4, 4, 6, 6, 6), "1/2 1/2 3/4 1/2 3/4 2/3 3/4 5/6".split()))
KEPT = {"1/2": "11", "2/3": "1110", "3/4": "111001", "5/6": "1110011001"}  # of A0 B0 A1 B1 ...
PILOTS = np.array([-21, -7, 7, 21])
_LONG = "++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++"
_SHORT = dict(zip([*range(-24, 0, 4), *range(4, 25, 4)], [1, -1, 1, -1, -1, 1, -1, -1, 1, 1, 1, 1]))


def scrambler(state, n):
    register, out = [state >> i & 1 for i in range(7)], []
    for _ in range(127):
        out.append(register[6] ^ register[3])
        register = [out[-1], *register[:6]]
    return np.resize(out, n)


_POLARITY = 1 - 2 * scrambler(127, 127)


def data_carriers(edge):
    return np.setdiff1d(np.arange(-edge, edge + 1), [0, *PILOTS])


def _bits(value, n):
    return [value >> i & 1 for i in range(n)]


def _crc8(bits):
    register = [1] * 8
    for bit in bits:
        back = bit ^ register[7]
        register = [back, register[0] ^ back, register[1] ^ back, *register[2:7]]
    return [1 - bit for bit in reversed(register)]


def interleaver(per_point, n_data):
    """Where each coded bit of a symbol goes."""
    n, s, columns = per_point * n_data, max(per_point // 2, 1), 16 if n_data == 48 else 13
    k = np.arange(n)
    i = n // columns * (k % columns) + k // columns
    return s * (i // s) + (i + n - columns * i // n) % s


def rail_levels(bits):
    """The level of each Gray label of one rail, as an odd number."""
    index = np.arange(2**bits)
    levels = np.empty(2**bits)
    levels[index ^ index >> 1] = 2 * index - index[-1]
    return levels


def scale(per_point):
    return {1: 1, 2: 2, 4: 10, 6: 42}[per_point] ** -0.5


def _points(bits, per_point, code, n_data):
    taps = ([1, 0, 1, 1, 0, 1, 1], [1, 1, 1, 1, 0, 0, 1])
    coded = np.stack([np.convolve(bits, g)[: len(bits)] % 2 for g in taps], 1).ravel()
    coded = coded[np.resize([mark == "1" for mark in KEPT[code]], len(coded))]
    rows = np.empty((len(coded) // (per_point * n_data), per_point * n_data), int)
    rows[:, interleaver(per_point, n_data)] = coded.reshape(rows.shape)
    per_rail = max(per_point // 2, 1)
    labels = rows.reshape(len(rows), n_data, -1, per_rail) @ 2 ** np.arange(per_rail)[::-1]
    return rail_levels(per_rail)[labels] @ [1, 1j][: labels.shape[2]] * scale(per_point)


def _symbols(carriers, values, prefix):
    bins = np.zeros((len(values), 64), complex)
    bins[:, carriers] = values
    bodies = np.fft.ifft(bins) * 64 / np.sqrt(np.sum(abs(bins[0]) > 0))
    return bodies[:, np.arange(-prefix, 64) % 64].ravel()


def _with_pilots(points, first, prefix=16):
    n, is_n = np.arange(len(points))[:, None], points.shape[1] == 52
    pilots = np.array([1, 1, 1, -1])[(np.arange(4) + n * is_n) % 4] * _POLARITY[(first + n) % 127]
    carriers = [*data_carriers(28 if is_n else 26), *PILOTS]
    return _symbols(carriers, np.hstack([points, pilots]), prefix)


def _short(n):
    values = np.array([[*_SHORT.values()]]) * (1 + 1j) / np.sqrt(2)
    return np.resize(_symbols(list(_SHORT), values, 0), n)


def _long(signs, prefix):
    values = [[{"+": 1, "-": -1, "0": 0}[sign] for sign in signs]]
    return _symbols(np.arange(len(signs)) - len(signs) // 2, values, prefix)


def _legacy_start(rate, n_bytes):
    bits = [*map(int, LEGACY[rate][2]), 0, *_bits(n_bytes, 12)]
    header = _points([*bits, sum(bits) % 2, *[0] * 6], 1, "1/2", 48)
    return np.concatenate([_short(160), _long(_LONG, 32), _long(_LONG, 0), _with_pilots(header, 0)])


def _data(data, per_point, code, n_data, state):
    per_symbol, n = n_data * per_point * int(code[0]) // int(code[2]), 16 + 8 * len(data)
    bits = np.zeros(-(-(n + 6) // per_symbol) * per_symbol, int)
    bits[16:n] = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    bits ^= scrambler(state, len(bits))
    bits[n : n + 6] = 0
    return _points(bits, per_point, code, n_data)


def with_crc(payload):
    return payload + zlib.crc32(payload).to_bytes(4, "little")


def legacy(data, rate, state=93):
    """A frame of unit power. `data` ends with its CRC."""
    points = _data(data, *LEGACY[rate][:2], 48, state)
    return np.concatenate([_legacy_start(rate, len(data)), _with_pilots(points, 1)])


def mixed(data, mcs, short_guard=False, is_aggregate=False, state=93, flipped=(), announced=None):
    """An 802.11n frame. The bits `flipped` of its second header claim other features, and
    `announced` replaces the length in its legacy header."""
    points = _data(data, *MCS[mcs], 52, state)
    body = _with_pilots(points, 3, 8 if short_guard else 16)
    bits = [*_bits(mcs, 8), *_bits(len(data), 16), 1, 1, 1, int(is_aggregate), 0, 0, 0]
    bits = [bit ^ (i in flipped) for i, bit in enumerate([*bits, int(short_guard), 0, 0])]
    second = 1j * _points([*bits, *_crc8(bits), *[0] * 6], 1, "1/2", 48)
    start = _legacy_start(6, announced or 3 * (4 - -len(body) // 80) - 3)
    return np.concatenate(
        [start, _with_pilots(second, 1), _short(80), _long(f"++{_LONG}--", 16), body]
    )


def aggregate(packets):
    """Each behind its delimiter. An empty one is padding."""
    data = b""
    for packet in packets:
        bits = _bits(len(packet) << 4, 16)
        delimiter = np.packbits([*bits, *_crc8(bits)], bitorder="little").tobytes() + b"N"
        data += bytes(-len(data) % 4) + delimiter + packet
    return data


def on_air(frames, snr_db=35, cfo=0.0, gap=200, seed=1):
    """The frames with gaps around them, an offset in cycles a sample, and noise."""
    x = np.concatenate([np.zeros(gap), *(np.pad(frame, (0, gap)) for frame in frames)])
    noise = np.random.default_rng(seed).normal(size=(len(x), 2)) @ [1, 1j]
    x = x * np.exp(2j * np.pi * cfo * np.arange(len(x))) + noise * 10 ** (-snr_db / 20) / 2**0.5
    return x.astype(np.complex64)
