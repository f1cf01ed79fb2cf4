id: mclab_ofdm_demodulator
label: OFDM Demodulator
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '64'
-   id: prefix
    label: Prefix
    dtype: int
    default: '16'
-   id: active
    label: Active Carriers
    dtype: raw
    default: '0'
    hide: ${ 'none' if active else 'part' }
-   id: active_means
    label: That Is
    dtype: enum
    default: one
    options: [one]
    option_labels: [That carrier alone]
    hide: ${ 'none' if isinstance(active, (list, tuple)) and len(active) == 1 else 'all' }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }

templates:
    imports: from gnuradio import mclab
    make: mclab.ofdm_demodulator(${fft_size}, ${prefix}, ${active})

documentation: |-
    Drops each prefix, takes a unitary FFT and puts out the active carriers. The stream must
    start with a prefix. Ahead of a ZF Equalizer, leave all carriers active. A tag moves to the
    first carrier of its symbol.

    Active Carriers: 0 for all; a number of carriers around DC, where an even number leaves DC
    out; or a list such as [-2, -1, 1, 2]. A list keeps its order. Otherwise carriers come in
    FFT order.

file_format: 1
