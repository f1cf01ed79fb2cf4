id: mclab_sampling_clock
label: Sampling Clock
category: '[mclab]/Radio'
flags: [python]

parameters:
-   id: clock_ppm
    label: Clock Error (ppm)
    dtype: real
    default: '20'
-   id: timing
    label: Timing (samples)
    dtype: real
    default: '0'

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
- ${ abs(clock_ppm) <= 10000 }
- ${ abs(timing) <= 4096 }

templates:
    imports: from gnuradio import mclab
    make: mclab.sampling_clock(${clock_ppm}, ${timing})
    callbacks:
    - |-
        change({'clock_ppm': ${clock_ppm}, 'timing': ${timing}})

documentation: |-
    Samples the signal again with a clock that is off in rate or in time. Output m is the input at
    the time m / (1 + error) + timing, and tags move with their samples. The interpolation errs by
    under -60 dB up to 0.45 of the sample rate. It looks 24 samples ahead, so a file's last 24 give
    no output.

    Clock Error: positive for a fast receiver, which makes more samples.
    Timing: positive for late. It need not be whole.

file_format: 1
