"""A 16-QAM link and each impairment in plain NumPy, which shares nothing with the core."""

from typing import NamedTuple

import numpy as np

FFT, PREFIX = 64, 16
LINK = {"qam": 16, "fft": FFT, "cp": PREFIX}
CARRIERS = np.fft.fftfreq(FFT, 1 / FFT).astype(int)
_LEVELS = np.array([-3, -1, 1, 3]) / np.sqrt(10)
_GRAY = np.array([0, 1, 3, 2])


class Link:
    """`samples` has a row for each symbol. `gain` is what the receiver knows, by symbol and bin."""

    def __init__(self, ebn0, symbols):
        self.random = np.random.default_rng(5)
        self.sent = self.random.integers(0, 4, (2, symbols, FFT))
        self.points = _LEVELS[self.sent[0]] + 1j * _LEVELS[self.sent[1]]
        body = np.fft.ifft(self.points, norm="ortho")
        self.samples = np.hstack([body[:, -PREFIX:], body])
        self.time = np.arange(self.samples.size).reshape(self.samples.shape)
        self.gain, self.energy, self.ebn0 = 1, 1, ebn0

    def gaussian(self, *shape):
        return self.random.normal(scale=np.sqrt(0.5), size=(*shape, 2)).view(complex)[..., 0]

    def add_noise(self):
        """Does nothing the second time."""
        sigma = np.sqrt(self.energy / 4 / 10 ** (self.ebn0 / 10))
        self.samples, self.ebn0 = self.samples + sigma * self.gaussian(*self.time.shape), np.inf

    def multiply(self, factors):
        self.samples = self.samples * factors
        self.gain = self.gain * factors[:, PREFIX:].mean(axis=1, keepdims=True)

    def learn_gain(self):
        """By least squares on each carrier, from the samples as they are."""
        received = np.fft.fft(self.samples[:, PREFIX:], norm="ortho")
        self.gain = (received * self.points.conj()).sum(0) / (np.abs(self.points) ** 2).sum(0)

    def ber(self):
        """The BER and its standard error."""
        self.add_noise()
        points = np.fft.fft(self.samples[:, PREFIX:], norm="ortho") / self.gain
        edges = (_LEVELS[1:] + _LEVELS[:-1]) / 2
        wrong = _GRAY[np.digitize([points.real, points.imag], edges)] ^ _GRAY[self.sent]
        by_symbol = ((wrong & 1) + (wrong >> 1)).mean(axis=(0, 2)) / 2
        return by_symbol.mean(), by_symbol.std() / np.sqrt(len(by_symbol))


class Case(NamedTuple):
    apply: object
    settings: dict
    ebn0: float
    stream: object  # its settings in a stream of FFT samples a second, or None if it is random


CASES = {}


def case(ebn0=12, stream=(), **settings):
    """Registers the function under its name, which is that of an entry of the table."""

    def register(apply):
        same = None if stream is None else {**settings, **dict(stream)}
        CASES[apply.__name__] = Case(apply, settings, ebn0, same)

    return register


def unbalance(link, gain_db, phase_deg):
    g, half = 10 ** (gain_db / 40), np.exp(0.5j * np.radians(phase_deg))
    link.samples = g / half * link.samples.real + 1j * half / g * link.samples.imag
    link.gain = link.gain * (g / half + half / g) / 2


@case(tx_iq_gain_db=-2, tx_iq_phase_deg=9)
def tx_iq(link):
    unbalance(link, -2, 9)
    link.energy = np.mean(np.abs(link.samples) ** 2)


@case(iq_gain_db=1.5, iq_phase_deg=-12)
def rx_iq(link):
    link.add_noise()
    unbalance(link, 1.5, -12)


@case(ibo=3, amplifier="rapp", smoothness=3)
def amplifier(link):
    x = link.samples
    link.samples = x / (1 + (np.abs(x) ** 2 / 10**0.3) ** 3) ** (1 / 6)
    link.gain = np.vdot(x, link.samples) / np.vdot(x, x)
    link.energy = np.mean(np.abs(link.samples) ** 2)


@case(leakage_dbc=-12)
def leakage(link):
    link.samples = link.samples + 10 ** (-12 / 20)


TERMS = [[1, 0, 1, 0], [1, 3, 0, 0.2], [3, 0, -0.3, 0.1], [2, 1, 0.1, 0]]


@case(ibo=5, amplifier="memory", amplifier_terms=TERMS)
def memory(link):
    x, saturation = link.samples.ravel(), 10 ** (5 / 20)
    u = x / np.maximum(saturation, np.abs(x))
    y = saturation * sum(
        (re + 1j * im) * np.pad(u * np.abs(u) ** (order - 1), (delay, 0))[: len(x)]
        for order, delay, re, im in TERMS
    )
    link.samples, link.energy = y.reshape(link.time.shape), np.mean(np.abs(y) ** 2)
    link.learn_gain()


@case(ibo=1, oversample=4, ebn0=20, stream=None)
def oversample(link):
    bins = np.zeros((len(link.points), 4 * FFT), complex)
    bins[:, CARRIERS] = link.points
    x = 2 * np.fft.ifft(bins, norm="ortho")
    y = x / np.maximum(1, np.abs(x) / 10 ** (1 / 20))
    link.samples[:, PREFIX:] = np.fft.ifft(np.fft.fft(y)[:, CARRIERS]) / 4
    link.gain, link.energy = np.vdot(x, y) / np.vdot(x, x), np.mean(np.abs(y) ** 2)


@case(channel={"taps": [[0.8, 0], [0, 0], [0, 0.6]]})
def multipath(link):
    taps = [0.8, 0, 0.6j]
    link.samples = np.convolve(link.samples.ravel(), taps)[: link.time.size].reshape(-1, 80)
    link.gain = np.fft.fft(taps, FFT)


@case(channel="RAYLEIGH", stream=None)
def fading(link):
    link.multiply(np.repeat(link.gaussian(len(link.time), 1), FFT + PREFIX, axis=1))


@case(channel="RAYLEIGH", doppler=0.2, ebn0=25, stream=None)
def doppler(link):
    from scipy import linalg, special

    values, vectors = linalg.eigh(linalg.toeplitz(special.j0(2 * np.pi * 0.2 / FFT * link.time[0])))
    link.multiply(link.gaussian(*link.time.shape) @ (vectors * np.sqrt(values.clip(0))).T)


@case(tone_dbc=-12, tone_at=-9.37)
def tone(link):
    link.samples = link.samples + 10 ** (-12 / 20) * np.exp(-2j * np.pi * 9.37 / FFT * link.time)


@case(cfo=0.08)
def cfo(link):
    link.multiply(np.exp(2j * np.pi * 0.08 / FFT * link.time))


@case(linewidth=0.02, stream=None)
def linewidth(link):
    steps = link.random.normal(scale=np.sqrt(2 * np.pi * 0.02 / FFT), size=link.time.shape)
    link.multiply(np.exp(1j * steps.cumsum(axis=1)))


@case(phase_noise="1e4:-65,1e5:-72,1e6:-100", sample_rate=10e6, stream=None)
def phase_noise(link):
    hertz = np.abs(np.fft.fftfreq(link.time.size, 1e-7)).clip(1)
    density = 10 ** (np.interp(np.log10(hertz), [4, 5, 6], [-65, -72, -100]) / 10)
    white = np.fft.fft(link.random.normal(size=link.time.size))
    phase = np.fft.ifft(white * np.sqrt(density * 10e6)).real
    link.multiply(np.exp(1j * phase.reshape(link.time.shape)))


@case(dc_dbc=-10)
def dc(link):
    link.samples = link.samples + 10 ** (-10 / 20)


@case(clock_ppm=-5000, stream=None)
def clock(link):
    times = np.arange(FFT) / (1 - 5000e-6)
    waves = np.exp(2j * np.pi * np.outer(CARRIERS, times) / FFT)
    link.samples[:, PREFIX:] = link.points @ waves / np.sqrt(FFT)
    link.learn_gain()


@case(timing=1)
def timing(link):
    link.samples = np.append(link.samples.ravel()[1:], 0).reshape(link.time.shape)
    link.gain = np.exp(2j * np.pi * CARRIERS / FFT)


@case(adc_gain=[0.2, -0.1, 0, -0.1])
def mismatch(link):
    link.add_noise()
    link.samples = link.samples * (1 + np.array([0.2, -0.1, 0, -0.1])[link.time % 4])


@case(adc_bits=4, adc_full_scale=3.5)
def quantizer(link):
    link.add_noise()
    step = 3.5 / 8
    codes = np.round(link.samples.view(float) / step).clip(-8, 7)
    link.samples = (codes * step).view(complex)
