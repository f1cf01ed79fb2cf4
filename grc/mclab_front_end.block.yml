id: mclab_front_end
label: Radio Front End
category: '[mclab]/Radio'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '1e6'
-   id: input_power
    label: Input Power
    dtype: real
    default: '0'
    hide: ${ 'none' if input_power else 'part' }
-   id: tx_iq_gain_db
    label: Tx IQ Gain (dB)
    dtype: real
    default: '0.1'
    category: Transmitter
-   id: tx_iq_phase_deg
    label: Tx IQ Phase (degrees)
    dtype: real
    default: '0.5'
    category: Transmitter
-   id: leakage_dbc
    label: Leakage (dBc)
    dtype: real
    default: '-45'
    category: Transmitter
-   id: ibo_db
    label: Input Back-off (dB)
    dtype: real
    default: '12'
    category: Transmitter
-   id: tone_dbc
    label: Tone (dBc)
    dtype: real
    default: '-200'
    hide: ${ 'none' if tone_dbc > -200 else 'part' }
-   id: tone_hz
    label: Tone (Hz)
    dtype: real
    default: '1e5'
    hide: ${ 'none' if tone_dbc > -200 else 'part' }
-   id: cfo_hz
    label: Frequency Offset (Hz)
    dtype: real
    default: '0'
-   id: mask
    label: Phase Noise Mask
    dtype: raw
    default: '[(1e3, -80), (1e5, -105)]'
-   id: snr_db
    label: SNR (dB)
    dtype: real
    default: '40'
-   id: iq_gain_db
    label: Rx IQ Gain (dB)
    dtype: real
    default: '0.2'
    category: Receiver
-   id: iq_phase_deg
    label: Rx IQ Phase (degrees)
    dtype: real
    default: '1'
    category: Receiver
-   id: dc_dbc
    label: DC (dBc)
    dtype: real
    default: '-40'
    category: Receiver
-   id: clock_ppm
    label: Clock Error (ppm)
    dtype: real
    default: '0'
    category: Receiver
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: set
    optional: true

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 0 < sample_rate <= 1e13 }
- ${ input_power == 0 or 1e-24 <= input_power <= 1e24 }
- ${ abs(tx_iq_gain_db) <= 20 }
- ${ abs(tx_iq_phase_deg) <= 45 }
- ${ -200 <= leakage_dbc <= 60 }
- ${ -30 <= ibo_db <= 60 }
- ${ -200 <= tone_dbc <= 60 }
- ${ abs(tone_hz) <= sample_rate / 2 }
- ${ abs(cfo_hz) <= sample_rate / 2 }
- ${ all(hertz > 0 and -300 <= level <= 20 for hertz, level in mask) }
- ${ -100 <= snr_db <= 200 }
- ${ abs(iq_gain_db) <= 20 }
- ${ abs(iq_phase_deg) <= 45 }
- ${ -200 <= dc_dbc <= 60 }
- ${ abs(clock_ppm) <= 10000 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.front_end(${sample_rate}, ${input_power}, ${tx_iq_gain_db}, ${tx_iq_phase_deg}, \
        ${leakage_dbc}, ${ibo_db}, ${tone_dbc}, ${tone_hz}, ${cfo_hz}, ${mask}, ${snr_db}, \
        ${iq_gain_db}, ${iq_phase_deg}, ${dc_dbc}, ${clock_ppm}, ${seed})
    callbacks:
    - |-
        change({'sample_rate': ${sample_rate}, 'input_power': ${input_power}, \
        'tx_iq_gain_db': ${tx_iq_gain_db}, 'tx_iq_phase_deg': ${tx_iq_phase_deg}, \
        'leakage_dbc': ${leakage_dbc}, 'ibo_db': ${ibo_db}, 'tone_dbc': ${tone_dbc}, \
        'tone_hz': ${tone_hz}, 'cfo_hz': ${cfo_hz}, 'mask': ${mask}, 'snr_db': ${snr_db}, \
        'iq_gain_db': ${iq_gain_db}, 'iq_phase_deg': ${iq_phase_deg}, 'dc_dbc': ${dc_dbc}, \
        'clock_ppm': ${clock_ppm}})

documentation: |-
    A transmitter and a receiver in one block. In order: the transmitter's IQ imbalance and carrier
    leakage, a Rapp amplifier with a smoothness of 2, an interfering tone, a frequency offset, phase
    noise, noise, the receiver's IQ imbalance and DC, and the sampling clock. Each has a block of its
    own, whose help says more. For a channel between the two ends, use two of these.

    The defaults are an example, not any radio's data sheet. To turn a fault off, use -200 dBc, a
    back-off of 60 dB, an SNR of 200 dB, or the mask [].

    Input Power: the input's mean power, or 0 to measure it. Levels, back-off and SNR are against it.

file_format: 1
