"""Settings and inputs for the tests over all blocks: the meters, receivers and correctors."""

import numpy as np
from gnuradio import mclab

import support

VARIANTS = {
    "mclab_evm_meter": [{"has_reference": True, "carriers": 52, "interval": 1000}],
    "mclab_papr_meter": [{"window": 80, "interval": 1000}],
    "mclab_acp_meter": [{"fft_size": 100, "interval": 1000}],
    "mclab_pilot_inserter": [{"pattern": "scattered", "active": 52, "symbols": 5}],
    "mclab_ofdm_receiver": [
        {"estimator": "ls", "tracking": False},
        {"cancel_ici": True, "cancel_iq": True, "cancel_clipping": True, "rounds": 1},
        {"cancel_clipping": True, "model": "rapp", "backoff_db": 12, "rounds": 1},
    ],
    "mclab_iq_corrector": [{"interval": 1000}, {"adapt": False, "gain_db": 1, "phase_deg": -3}],
    "mclab_predistorter": [{"range": 2, "gains": [1, 0.5j, 0.2] * 16}],
}


def _frames(n=1 << 16):
    chain = [mclab.qam_mapper(16), mclab.pilot_inserter(), mclab.ofdm_modulator()]
    x = support.run(chain, support.random_bits(2 * n + 4096))[:n]
    return x + np.float32(0.03) * support.white_noise(n)


# A receiver divides by what its pilots show, so on noise it would magnify any rounding.
INPUTS = {"mclab_ofdm_receiver": lambda n: [_frames(n)]}
SIGNALS = {"mclab_ofdm_receiver": lambda: _frames(50 * 1280)}
