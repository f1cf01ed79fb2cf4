id: mclab_band_channelizer
label: Band Channelizer
category: '[mclab]/Multirate'
flags: [python]

parameters:
-   id: kind
    label: Band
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
-   id: by
    label: Raster
    dtype: enum
    default: count
    options: [count, spacing]
    option_labels: [By count, By spacing]
    hide: part
-   id: channels
    label: Channels
    dtype: int
    default: '8'
    hide: ${ 'none' if by == 'count' else 'all' }
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: 200e3
    hide: ${ 'none' if by == 'spacing' else 'all' }
-   id: spacing
    label: Spacing (Hz)
    dtype: real
    default: 25e3
    hide: ${ 'none' if by == 'spacing' else 'all' }
-   id: oversample
    label: Samples per Spacing
    dtype: int
    default: '2'
    options: ['1', '2']
-   id: grid
    label: Grid
    dtype: enum
    default: edge
    options: [edge, dc, gnuradio]
    option_labels: [Edge to edge, A channel on DC, GNU Radio's order]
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
-   id: shape
    label: Filter
    dtype: enum
    default: wide
    options: [wide, clean, taps]
    option_labels: [Wide, Clean, Given taps]
-   id: passband
    label: Passband
    dtype: real
    default: '0'
    hide: ${ 'all' if shape == 'taps' else 'none' if passband else 'part' }
-   id: stopband
    label: Stopband
    dtype: real
    default: '0'
    hide: ${ 'all' if shape == 'taps' else 'none' if stopband else 'part' }
-   id: attenuation_db
    label: Attenuation (dB)
    dtype: real
    default: '70'
    hide: ${ 'all' if shape == 'taps' else 'none' }
-   id: ripple_db
    label: Ripple (dB)
    dtype: real
    default: '0.1'
    hide: ${ 'all' if shape == 'taps' else 'part' }
-   id: taps
    label: Taps
    dtype: real_vector
    default: '[0.125] * 8'
    hide: ${ 'none' if shape == 'taps' else 'all' }
-   id: engine
    label: Engine
    dtype: enum
    default: auto
    options: [auto, polyphase, fftw, tree]
    option_labels: [Cheapest, Polyphase, Polyphase with FFTW, Tree (Salhany)]
    hide: part

inputs:
-   domain: stream
    dtype: ${ format.real if kind == 'real' else format.complex }

outputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ 1 if vector_output == 'True' else len(selected) or max(1, min((channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))), 4096)) }
    vlen: ${ (len(selected) or (channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2))))) if vector_output == 'True' else 1 }

asserts:
- ${ 2 <= (channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))) <= 4096 }
- ${ by == 'count' or abs((channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))) * spacing * (1 if kind == 'complex' else 2) / sample_rate - 1) < 1e-9 }
- ${ all(0 <= k < (channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))) for k in selected) }
- ${ oversample in (1, 2) }
- ${ 0 <= passband < oversample }
- ${ 0 <= stopband < oversample }
- ${ 10 <= attenuation_db <= 120 }
- ${ 0.001 <= ripple_db <= 3 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.band_channelizer(mclab.band_plan(\
        % if by == 'count':
        ${channels}, \
        % else:
        mclab.channels_in(${sample_rate}, ${spacing}, '${kind}'), \
        % endif
        ${oversample}, '${kind}', '${grid}', list(${selected}),
        mclab.channel_filter(${shape == 'clean'}, ${0 if shape == 'taps' else passband}, \
        ${0 if shape == 'taps' else stopband}, ${attenuation_db}, ${ripple_db}, ${taps if shape == 'taps' else []})),
        ${vector_output}, '${format}', '${engine}')
    callbacks:
    - |-
        set_filter(mclab.channel_filter(${shape == 'clean'}, ${0 if shape == 'taps' else passband}, \
        ${0 if shape == 'taps' else stopband}, ${attenuation_db}, ${ripple_db}, ${taps if shape == 'taps' else []}))
    - set_selected(list(${selected}))

documentation: |-
    Splits a band into 2 to 4096 equal channels, each with gain 1 and with one or two samples per
    spacing. It replaces the Polyphase Channelizer, and needs no Stream to Streams. Tags move with
    the signal; delay() gives its delay in input samples.

    Band: the channels of a complex band fill -fs/2 to fs/2, and the others' fill 0 to fs/2.

    Input Format: a radio's integers are taken as they come, and their full scale becomes 1.

    Raster: a spacing must divide the band into a whole number of channels. For any other, use the
    Channel Bank.

    Grid: edge to edge, channel 0 is the lowest. A channel on DC moves the grid down by half a
    spacing if need be. In GNU Radio's order channel 0 is on DC, and the negative ones come last.

    Selected: the channels to put out, in this order; [] for all. They can change while running, but
    their number cannot.

    Filter: a wide one is flat over a whole spacing, and rejects all beyond 1.5 from the centre, so
    the outer half of an output shows the neighbours. A clean one is flat over 0.8, and rejects all
    beyond 0.6. With one sample per spacing both are clean. Passband (a width) and Stopband (from the
    centre) replace those figures unless they are 0. Given taps are at the input's rate.

    Engine: the cheapest is polyphase, or FFTW for a large prime factor, or the tree for a wide
    filter and very few selected channels. The tree leaves images in the outer half of an output.

file_format: 1
