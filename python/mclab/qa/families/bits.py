"""Settings and inputs for the tests over all blocks: the blocks that make, map and count bits."""


VARIANTS = {
    "mclab_ber_probe": [{"prbs_order": 0, "packed": True, "interval_bits": 999, "outputs": 2}],
    "mclab_coded_demapper": [{"has_channel": False, "qam": 64, "rate": "7/8", "soft_bits": 4}],
    "mclab_prbs_source": [{"packed": True, "order": 7}],
    "mclab_qam_mapper": [{"qam": "4x2"}],
}
