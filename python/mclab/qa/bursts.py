"""How often the simulator's 95% interval holds the truth, on links whose errors come in bursts.

Frames are independent, so one long run stands for the link, and each trial draws its frames from
that run. The trials go through the real stop rules."""

import numpy as np
from gnuradio.mclab.link.study import STUDY, simulate
from gnuradio.mclab.sweep.estimators import Engine

# The settings, and frames enough for several hundred bad ones.
LINKS = {
    "coded, urban": (dict(code="1/2", channel="COST207_TU12", fft=2048, ebn0=6), 10000),
    "coded, short": (
        dict(code="3/4", qam=16, channel="HIPERLAN2_A", frame_symbols=4, ebn0=18),
        10**5,
    ),
    "coded, AWGN": (dict(code="1/2", ebn0=3.5), 10000),
    "flat Rayleigh": (dict(channel="RAYLEIGH", ebn0=20), 10**5),
    "selective": (dict(qam=16, channel="HIPERLAN2_B", ebn0=30), 10**5),
    "Doppler": (dict(channel="EXPONENTIAL_17", doppler=0.02, ebn0=35), 10**5),
    "clipper": (dict(qam=64, ibo=6.5, ebn0=25), 10**5),
    "canceller": (dict(qam=64, ibo=4.4, cancel="clipping", ebn0=15.8), 3000),
    "phase noise": (dict(qam=16, linewidth=0.005, ebn0=25), 10**5),
}


def coverage(settings, frames, trials, bad_frames=(None,)):
    """One share for each of `bad_frames`: None for the default stop rules, or else the mean number
    of bad frames at which max_bits ends a trial."""
    point = STUDY.point(**settings)
    engine, random = simulate(point), np.random.default_rng(1)
    frame_bits = engine.estimator.frame_bits
    errors = np.array([engine.run(point["ebn0"], frame, 1)["errors"] for frame in range(frames)])
    bursts, truth = errors[errors > 0], errors.mean() / frame_bits

    def draw(ebn0_db, first, n):
        drawn = bursts[random.integers(len(bursts), size=random.binomial(n, len(bursts) / frames))]
        counts = dict(frames=n, frame_errors=len(drawn), bits=n * frame_bits, symbols=n)
        return dict(counts, errors=drawn.sum(), squared_errors=drawn @ drawn, symbol_errors=0)

    def covers(bad):
        limit = {} if bad is None else {"max_bits": int(bad * frames / len(bursts) * frame_bits)}
        *_, last = Engine(engine.estimator, draw).summaries({**point, **limit})
        return last["ci_low"] <= truth <= last["ci_high"]

    return [np.mean([covers(bad) for _ in range(trials)]) for bad in bad_frames]
