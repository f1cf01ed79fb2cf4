id: mclab_qam_mapper
label: QAM Mapper
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: qam
    label: Constellation
    dtype: string
    default: '16'
    options: ['2', '4', '16', '64', '256', '1024', '4096', 4x2, 4x1, 32x1]
    option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, 1024-QAM, 4096-QAM, 4x2 QAM, 4-PAM, 32-PAM]

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: complex

templates:
    imports: from gnuradio import mclab
    make: mclab.qam_mapper(${qam})

documentation: |-
    Maps bits, one to a byte, to PAM or rectangular QAM. It warns if the bytes hold more.

    Constellation: a number of points up to 4096, or the levels on I and Q, such as 4x2 or 32x1.
    It is Gray-coded and has unit mean energy. The first bits of a symbol choose the level on I.

file_format: 1
