id: mclab_prbs_source
label: PRBS Source
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: order
    label: Sequence
    dtype: int
    default: '23'
    options: ['100', '7', '9', '11', '15', '23', '31']
    option_labels: [Random, PRBS 7, PRBS 9, PRBS 11, PRBS 15, PRBS 23, PRBS 31]
-   id: packed
    label: Bits per Byte
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [1 (unpacked), 8 (packed)]
    hide: part
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part

outputs:
-   domain: stream
    dtype: byte

asserts:
- ${ order in (7, 9, 11, 15, 23, 31) or 100 <= order <= 1123 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mclab
    make: mclab.prbs_source(${order}, ${packed}, ${seed})

documentation: |-
    An endless maximal-length bit sequence that a BER Probe can lock to without a reference
    stream. Packed bytes hold their first bit highest.

    Sequence: choose Random (100) for OFDM. The standard PRBS have lopsided stretches, which make
    peaks that random data would not have. 101 to 1123 are further random patterns: give each
    transmitter its own, so that a probe cannot lock to the wrong one.

    Seed: chooses where in the sequence to start.

file_format: 1
