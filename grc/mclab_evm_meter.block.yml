id: mclab_evm_meter
label: EVM Meter
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: has_reference
    label: Compare With
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Nearest points, Second input]
-   id: qam
    label: Constellation
    dtype: string
    default: '16'
    options: ['2', '4', '16', '64', '256', '1024', '4096', 4x2, 4x1, 32x1]
    option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, 1024-QAM, 4096-QAM, 4x2 QAM, 4-PAM, 32-PAM]
    hide: ${ 'all' if has_reference == 'True' else 'none' }
-   id: carriers
    label: Carriers
    dtype: int
    default: '1'
-   id: interval
    label: Interval (points)
    dtype: int
    default: '100000'
    hide: part

inputs:
-   domain: stream
    label: in
    dtype: complex
-   domain: stream
    label: ref
    dtype: complex
    hide: ${ has_reference != 'True' }

outputs:
-   domain: stream
    label: dB
    dtype: float
    optional: true
-   domain: stream
    label: carriers
    dtype: float
    vlen: ${carriers}
    optional: true
-   domain: message
    id: report
    optional: true

asserts:
- ${ 1 <= carriers <= 262144 }
- ${ interval >= carriers }

templates:
    imports: from gnuradio import mclab
    make: mclab.evm_meter(${qam}, ${carriers}, ${has_reference}, ${interval})

documentation: |-
    Measures the error vector magnitude of equalized points: their error power over the power of
    the right points. It corrects no gain or phase. Once an interval it puts out the total and
    each carrier's, in dB, and sends a report. To use the second output, connect the first too.

    Compare With: the nearest points hide the error once many are the wrong ones. The block then
    warns, and the report's trusted is false. The points that were sent, on the second input, are
    right at any EVM.

    Carriers: the points of one OFDM symbol.

file_format: 1
