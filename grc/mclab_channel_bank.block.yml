id: mclab_channel_bank
label: Channel Bank
category: '[mclab]/Multirate'
flags: [python]

parameters:
-   id: type
    label: Input
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [Complex, Real]
    hide: part
-   id: format
    label: Input Format
    dtype: enum
    default: float
    options: [float, int16, int8]
    option_labels: [Float, Int16, Int8]
    option_attributes:
        complex: [complex, sc16, sc8]
        real: [float, short, byte]
    hide: ${ 'part' if format == 'float' else 'none' }
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: 1e6
-   id: centers
    label: Centers (Hz)
    dtype: real_vector
    default: '[-200e3, 125e3]'
-   id: widths
    label: Widths (Hz)
    dtype: real_vector
    default: '[100e3]'
-   id: decimations
    label: Decimations
    dtype: int_vector
    default: '[4]'
-   id: transition
    label: Transition
    dtype: real
    default: '0.25'
    hide: part
-   id: attenuation_db
    label: Attenuation (dB)
    dtype: real
    default: '70'
    hide: part

inputs:
-   domain: stream
    dtype: ${ format.real if type == 'float' else format.complex }
-   domain: message
    id: tune
    optional: true

outputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ max(1, len(centers)) }

asserts:
- ${ 0 < sample_rate <= 1e13 }
- ${ 1 <= len(centers) <= 4096 and all(abs(center) <= sample_rate / 2 for center in centers) }
- ${ len(widths) in (1, len(centers)) and min(widths) > 0 }
- ${ len(decimations) in (0, 1, len(centers)) }
- ${ 0.02 <= transition <= 1 }
- ${ 20 <= attenuation_db <= 120 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.channel_bank(mclab.channel_list(${sample_rate}, list(${centers}), list(${widths}),
        list(${decimations}), ${transition}, ${attenuation_db}), ${type == 'float'}, '${format}')
    callbacks:
    - set_channels(list(${centers}), list(${widths}))

documentation: |-
    Takes channels at any centres and of any widths out of a band, by fast convolution. It replaces
    a Frequency Xlating FIR Filter for each channel. Tags move with the signal; delay() gives its
    delay in input samples.

    Input Format: a radio's integers are taken as they come, and their full scale becomes 1.

    Centers are counted from the input's centre. Widths and Decimations have one value for all
    channels, or one for each. A channel is flat within 0.1 dB over its width. Each edge is
    Transition times as wide, and the output's rate must hold the channel with both edges. With no
    decimations, each channel gets the largest power of two that does.

    Centers and Widths can change while running, and the rates stay. The filter's length is fixed by
    the narrowest channel at the start, so begin with the narrowest width that you will need. The
    port tune takes a dictionary with center or width in hertz, and the number of the channel.

file_format: 1
