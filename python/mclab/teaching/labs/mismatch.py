"""The lab on interleaved converters."""

from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from ... import mclab_python as native
from . import signals
from ...link import ponnuru
from .lab import Lab, Slider, Step, Switch, Trust, Values, View, ebn0_slider
from .signals import PREFIX

_FFT, _TRAINING = 128, 6


def _equalizer(packet: np.ndarray) -> Any:
    """For the mismatch that the packet's training shows, or for none if that is too noisy."""
    graph, store = gr.top_block(), blocks.message_debug()
    estimator = native.adc_joint_estimator(8, _FFT, PREFIX, 0, _TRAINING)
    graph.connect(blocks.vector_source_c(packet.tolist()), estimator)
    graph.msg_connect(estimator, "adc", store, "store")
    graph.run()
    equalizer = native.zf_equalizer(native.adc(), [1], _FFT, PREFIX)
    if store.num_messages():
        equalizer.to_basic_block()._post(pmt.intern("adc"), store.get_message(0))
    return equalizer


class Mismatch(Lab):
    name = "mismatch"
    title = "Converter mismatch and its calibration"
    intro = (
        "16-QAM on 128 carriers is sampled by eight converters in turn, each with its own gain,"
        " timing and offset. Six training symbols open each packet. Calibration estimates the"
        " mismatch from them, and equalizes it."
    )
    why = (
        "An error that repeats every eight samples copies the spectrum by multiples of an eighth of"
        " the sample rate. So each carrier is disturbed by only seven others and their mirror"
        " images, and a small matrix for each such group undoes it. The offsets do not depend on"
        " the signal, and make tones on every sixteenth carrier. The remaining loss is the noise in"
        " the estimate.\n\nRounding is noise that no calibration removes. Each bit gains 6 dB."
    )
    question = "How many bits make the rounding as weak as the noise at an Eb/N0 of 20 dB?"
    sliders = (
        Slider("level", "Mismatch (%)", 0, 20, 0.5, 10, (0, 2, 5, 10, 20)),
        Slider("bits", "Converter's bits", 3, 12, 1, 12, (3, 4, 6, 12)),
        ebn0_slider(12, 8, 20, 40),
    )
    switches = (Switch("calibrated", "Calibrate"),)
    steps = (
        Step("Set the mismatch to 0.", "A BER of {ber} at 12 dB.", {"level": 0}, {"ber": 1.4e-4}),
        Step(
            "Set it to 10%, and Eb/N0 to 40 dB.",
            "Tones on multiples of carrier 16, and a floor of {ber}.",
            {"ebn0": 40},
            {"ber": 1.5e-3},
        ),
        Step(
            "Calibrate.",
            "The clouds collapse to an error of {evm} dB.",
            {"ebn0": 40, "calibrated": True},
            {"evm": -41},
        ),
        Step(
            "Return to 12 dB.",
            "A BER of {ber}, almost as without mismatch.",
            {"calibrated": True},
            {"ber": 1.4e-4},
        ),
        Step(
            "Without mismatch, at 40 dB, keep only 6 bits.",
            "Rounding spreads evenly, at {evm} dB.",
            {"level": 0, "bits": 6, "ebn0": 40},
            {"evm": -26},
        ),
        Step(
            "Keep 4 bits.",
            "Two bits fewer give {evm} dB, and a floor of {ber}.",
            {"level": 0, "bits": 4, "ebn0": 40},
            {"evm": -14, "ber": 1.1e-2},
        ),
    )
    noisy_plots = True

    def link(self, values: Values) -> dict[str, Any]:
        settings = {
            "qam": 16,
            "fft": _FFT,
            "cp": PREFIX,
            "adc": "ponnuru",
            "adc_level": values["level"],
        }
        if values["bits"] < 12:  # 12 leave an error of -62 dB, and without them a formula applies
            settings["adc_bits"] = values["bits"]
        if values["calibrated"]:
            settings["receiver"] = "zf"
        return settings

    def trust(self, values: Values) -> Trust:
        """The settings stand for a perfect estimate. The flowgraph averages about ten packets."""
        return "approximate" if values["calibrated"] else "holds"

    def view(self, values: Values) -> View:
        sent = signals.random_points(60 * _FFT)
        packet = np.r_[np.tile(native.training_symbol(_FFT), _TRAINING), sent]
        converter = native.adc_mismatch(
            ponnuru.adc(values["level"]), False, _FFT, PREFIX, values["bits"]
        )
        samples = signals.run(
            packet, native.ofdm_modulator(_FFT, PREFIX), native.awgn(values["ebn0"]), converter
        )
        chain = [native.ofdm_demodulator(_FFT, PREFIX)]
        if values["calibrated"]:
            chain.append(_equalizer(samples))
        points = signals.run(samples, *chain)[_TRAINING * _FFT :]
        plot = signals.error_by_carrier(points, sent, np.fft.fftfreq(_FFT, 1 / _FFT))
        return View(points[: signals.SHOWN], [plot], {"evm": signals.evm_db(points, sent)})
