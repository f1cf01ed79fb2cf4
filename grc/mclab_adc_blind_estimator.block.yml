id: mclab_adc_blind_estimator
label: ADC Blind Estimator
category: '[mclab]/Converter'
flags: [python]

parameters:
-   id: type
    label: Type
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [Complex, Real]
    hide: part
-   id: lanes
    label: Lanes
    dtype: int
    default: '8'
-   id: interval
    label: Interval (samples)
    dtype: int
    default: '262144'
-   id: memory
    label: Memory
    dtype: real
    default: '0.95'

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: ${ type }
    optional: true
-   domain: message
    id: adc
    optional: true

asserts:
- ${ 1 <= lanes <= 64 }
- ${ interval >= 1 }
- ${ 0 <= memory <= 1 }

templates:
    imports: from gnuradio import mclab
    make: mclab.adc_blind_estimator(${lanes}, ${type == 'float'}, ${interval}, ${memory})

documentation: |-
    Estimates converter mismatch from an ordinary signal, once per interval. Feed it the
    uncorrected samples. Each good estimate goes to the adc port, for an ADC Corrector, a ZF
    Equalizer or an ADC File Sink. Otherwise the block logs why, and holds the last one.

    It cannot work on silence, or on a signal with a pattern in step with the lanes, such as a
    single carrier at two samples a symbol. It takes the signal's own DC as offset.

    Memory: the weight that earlier intervals keep.

    The optional stream output repeats the input, and carries each estimate as a tag on the sample
    after those that it came from. A corrector fed from there gives the same output in every run;
    one fed by messages changes whenever a message happens to arrive.

file_format: 1
