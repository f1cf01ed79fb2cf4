id: mclab_predistorter
label: Predistorter
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: enabled
    label: Enabled
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: range
    label: Range
    dtype: real
    default: '1'
    hide: part
-   id: gains
    label: Gains
    dtype: complex_vector
    default: '[]'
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
- ${ 1e-12 <= range <= 1e12 }

templates:
    imports: from gnuradio import mclab
    make: mclab.predistorter(${enabled}, ${range}, ${gains})
    callbacks:
    - set_enabled(${enabled})

documentation: |-
    Bends the signal so that the amplifier after it bends it straight. Connect the port tables of
    a Predistorter Trainer to set. Until tables come it changes nothing.

    Oversample the signal by 3 or more, and back the amplifier off by 9 dB or more for OFDM: no
    predistorter lifts a peak above saturation.

    Range and Gains: tables to start with, from an earlier live_parameters().

file_format: 1
