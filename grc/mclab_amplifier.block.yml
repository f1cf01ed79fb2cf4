id: mclab_amplifier
label: Amplifier
category: '[mclab]/Channel'
flags: [python]

parameters:
-   id: model
    label: Model
    dtype: enum
    default: clipper
    options: [clipper, rapp, saleh]
    option_labels: [Envelope clipper, Rapp, Saleh]
-   id: backoff_db
    label: Back-off (dB)
    dtype: real
    default: '6'
-   id: at_output
    label: Back-off At
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [Input, Output]
    hide: part
-   id: input_power
    label: Input Power
    dtype: real
    default: '1'
    hide: part
-   id: smoothness
    label: Smoothness
    dtype: real
    default: '2'
    hide: ${ 'none' if model == 'rapp' else 'all' }
-   id: normalize
    label: Divide by A0
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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
- ${ -30 <= backoff_db <= 60 }
- ${ input_power == 0 or 1e-24 <= input_power <= 1e24 }
- ${ 0.5 <= smoothness <= 100 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.amplifier('${model}', ${backoff_db}, ${at_output}, ${input_power}, ${smoothness},
        ${normalize})
    callbacks:
    - set_backoff_db(${backoff_db})
    - set_input_power(${input_power})
    - set_smoothness(${smoothness})

documentation: |-
    A memoryless power amplifier with a small-signal gain of 1. For a Gaussian input such as
    OFDM, gain() reports A0 and distortion() the distortion over the input power.

    Back-off: the saturation power over the mean power, at the input or at the output.

    Input Power: the mean; for the OFDM Modulator it is the active carriers over the FFT size. The
    block warns once if its input is 3 dB away from that. Enter 0 to have it measured, without the
    gaps between bursts.

    Divide by A0: restores the constellation's scale and phase, as a receiver would.

file_format: 1
