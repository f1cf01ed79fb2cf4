id: mclab_papr_meter
label: Peak-to-Average Meter
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: window
    label: Window (samples)
    dtype: int
    default: '1'
-   id: interval
    label: Interval (samples)
    dtype: int
    default: '1000000'
    hide: part

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    label: dB
    dtype: float
    optional: true
-   domain: stream
    label: ccdf
    dtype: float
    vlen: 64
    optional: true
-   domain: message
    id: report
    optional: true

asserts:
- ${ 1 <= window <= 2**24 }
- ${ interval >= window }

templates:
    imports: from gnuradio import mclab
    make: mclab.papr_meter(${window}, ${interval})

documentation: |-
    Measures each window's peak power over the mean power. Once an interval it puts out the
    highest ratio in dB, and the CCDF: the share of windows above 0, 0.25, ... 15.75 dB. To use
    the second output, connect the first too.

    Window: 1 gives the distribution over samples, as instruments do. A symbol's length gives that
    over symbols, as in textbooks. Windows of zeros do not count.

    It sees no peak between samples. Oversample by 4 for the peaks of the analog signal.

file_format: 1
