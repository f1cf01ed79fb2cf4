id: mclab_channelizer
label: M-MCDD Channelizer
category: '[mclab]/Multirate'
flags: [python]

parameters:
-   id: input
    label: Input
    dtype: enum
    default: complex
    options: [complex, real, analytic]
    option_labels: [Complex, Real, Analytic]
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
-   id: channels
    label: Channels
    dtype: int
    default: '8'
-   id: selected
    label: Selected
    dtype: int_vector
    default: '[]'
    hide: ${ 'none' if selected else 'part' }
-   id: vector_output
    label: Output
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [A port per channel, One vector port]
    hide: part
-   id: dc_centered
    label: Channel on DC
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: source
    label: Filter
    dtype: enum
    default: attenuation
    options: [attenuation, length, taps]
    option_labels: [By attenuation, By length, Given taps]
-   id: attenuation_db
    label: Attenuation (dB)
    dtype: real
    default: '70'
    hide: ${ 'none' if source == 'attenuation' else 'all' }
-   id: length
    label: Length
    dtype: int
    default: '15'
    hide: ${ 'none' if source == 'length' else 'all' }
-   id: taps
    label: Taps
    dtype: real_vector
    default: '[0.25, 0.5, 0.25]'
    hide: ${ 'none' if source == 'taps' else 'all' }
-   id: design
    label: Design
    dtype: enum
    default: equiripple
    options: [equiripple, spline]
    option_labels: [Equiripple, Spline (Salhany)]
    hide: ${ 'part' if source != 'taps' else 'all' }
-   id: bits
    label: Coefficient Bits
    dtype: int
    default: '0'
    hide: ${ 'none' if bits else 'part' }

inputs:
-   domain: stream
    dtype: ${ format.real if input == 'real' else format.complex }

outputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ 1 if vector_output == 'True' else len(selected) or max(1, min(channels, 1024)) }
    vlen: ${ (len(selected) or channels) if vector_output == 'True' else 1 }

asserts:
- ${ 2 <= channels <= 1024 and channels & (channels - 1) == 0 }
- ${ all(0 <= k < channels for k in selected) }
- ${ 10 <= attenuation_db <= 120 }
- ${ length % 4 == 3 and 3 <= length <= 511 }
- ${ bits == 0 or 2 <= bits <= 24 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.channelizer(${channels}, '${input}', list(${selected}), ${vector_output}, ${dc_centered},
        mclab.halfband_filter(${attenuation_db}, '${design}', ${length if source == 'length' else 0}, \
        ${bits}, ${taps if source == 'taps' else []}), '${format}')
    callbacks:
    - |-
        set_filter(mclab.halfband_filter(${attenuation_db}, '${design}', ${length if source == 'length' else 0}, \
        ${bits}, ${taps if source == 'taps' else []}))

documentation: |-
    Splits a band into 2 to 1024 equal channels with Salhany's tree of halfband filters. Each
    output has two samples per channel spacing: the channel fills the middle half, with gain 1,
    and the outer half holds the edges of its neighbours, and images of channels further away, as
    strong as -27 dB. The Band Channelizer has none, and takes any number of channels. Tags move
    with the signal; delay() gives its delay in input samples.

    Input: with complex input, channel k of N is centred at (k + 1/2) fs/N - fs/2 and has the
    rate 2 fs/N. With real or analytic input it is centred at (k + 1/2) fs/2N and has the rate
    fs/N.

    Input Format: a radio's integers are taken as they come, and their full scale becomes 1.

    Selected: the channels to put out, in this order; [] for all. Unused branches cost nothing.

    Channel on DC: moves the grid down by half a spacing.

    Filter: the shortest design that reaches an attenuation of 10 to 120 dB, a design of 3, 7,
    11, ... 511 taps, or your own halfband taps. A change while running restarts the filter.

    Coefficient Bits: 0 for none, or 2 to 24. The taps are scaled to unit energy, rounded to
    multiples of 2^-bits, and scaled back.

file_format: 1
