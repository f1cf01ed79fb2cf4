id: mclab_adc_corrector
label: ADC Corrector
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
-   id: adc
    label: Mismatch
    dtype: raw
    default: mclab.ponnuru.adc(10)
-   id: taps
    label: Taps
    dtype: int
    default: '33'
    hide: part
-   id: bandwidth
    label: Bandwidth
    dtype: real
    default: '0.85'
    hide: part
-   id: zone
    label: Nyquist Zone
    dtype: int
    default: '1'
    hide: part

inputs:
-   domain: stream
    dtype: ${ type }
-   domain: message
    id: adc
    optional: true
-   domain: message
    id: set
    optional: true

outputs:
-   domain: stream
    dtype: ${ type }

asserts:
- ${ taps % 2 == 1 and 1 <= taps <= 65 }
- ${ 0.1 <= bandwidth <= 0.99 }
- ${ 1 <= zone <= 16 }

templates:
    imports: from gnuradio import mclab
    make: mclab.adc_corrector(${adc}, ${type == 'float'}, ${taps}, ${bandwidth}, ${zone})
    callbacks:
    - set_adc(${adc})

documentation: |-
    Undoes converter mismatch in the time domain, for any signal. Put it before anything that
    removes a frequency offset. It delays the signal and its tags by half its taps.

    Mismatch: the faults to undo, or mclab.adc() to wait for a message to the adc port.

    Bandwidth: the fraction of the Nyquist zone to correct. A wider band needs more taps.
    Nyquist Zone: above 1 for a real signal that was sampled directly from a higher zone.

file_format: 1
