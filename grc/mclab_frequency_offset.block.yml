id: mclab_frequency_offset
label: Frequency Offset
category: '[mclab]/Channel'
flags: [python]

parameters:
-   id: offset_hz
    label: Offset (Hz)
    dtype: real
    default: 1e3
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: 1e6
-   id: linewidth_hz
    label: Linewidth (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if linewidth_hz else 'part' }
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
- ${ abs(offset_hz) <= sample_rate / 2 }
- ${ 0 <= linewidth_hz <= sample_rate / 100 }
- ${ 0 < sample_rate <= 1e13 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mclab
    make: mclab.frequency_offset(${offset_hz}, ${sample_rate}, ${linewidth_hz}, ${seed})
    callbacks:
    - |-
        change({'offset_hz': ${offset_hz}, 'sample_rate': ${sample_rate}, \
        'linewidth_hz': ${linewidth_hz}})

documentation: |-
    Shifts the signal in frequency. The phase is continuous when the offset changes, and does
    not drift.

    Linewidth: adds Wiener phase noise whose spectrum has this full width at half power.

file_format: 1
