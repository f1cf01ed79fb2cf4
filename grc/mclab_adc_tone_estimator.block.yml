id: mclab_adc_tone_estimator
label: ADC Tone Estimator
category: '[mclab]/Converter'
flags: [python]

parameters:
-   id: lanes
    label: Lanes
    dtype: int
    default: '8'
-   id: record_length
    label: Record Length
    dtype: int
    default: '8192'
-   id: zone
    label: Nyquist Zone
    dtype: int
    default: '1'
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float
    optional: true
-   domain: message
    id: adc
    optional: true

asserts:
- ${ 1 <= lanes <= 64 }
- ${ max(64, 16 * lanes) <= record_length <= 2**22 }
- ${ 1 <= zone <= 16 }

templates:
    imports: from gnuradio import mclab
    make: mclab.adc_tone_estimator(${lanes}, ${record_length}, ${zone})

documentation: |-
    Estimates converter mismatch from a real test tone of any frequency, averaged over all
    records so far. Each good estimate goes to the adc port, for an ADC Corrector, a ZF
    Equalizer or an ADC File Sink. Otherwise the block logs why, and holds the last one. The
    message also holds SINAD, ENOB, SFDR and the worst interleaving spur.

    Keep the tone away from the multiples of fs/2L, where gain and skew cannot be told apart.

    A fit is slow beside a radio's rate. Pass it some whole records with Keep M in N, where M is
    the record length, and M and N are multiples of the lanes.

    The optional stream output repeats the input, and carries each estimate as a tag on the sample
    after those that it came from. A corrector fed from there gives the same output in every run;
    one fed by messages changes whenever a message happens to arrive.

file_format: 1
