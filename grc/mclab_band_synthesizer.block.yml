id: mclab_band_synthesizer
label: Band Synthesizer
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
-   id: vector_input
    label: Input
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

inputs:
-   domain: stream
    dtype: complex
    multiplicity: ${ 1 if vector_input == 'True' else len(selected) or max(1, min((channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))), 4096)) }
    vlen: ${ (len(selected) or (channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2))))) if vector_input == 'True' else 1 }

outputs:
-   domain: stream
    dtype: ${ 'float' if kind == 'real' else 'complex' }

asserts:
- ${ 2 <= (channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))) <= 4096 }
- ${ by == 'count' or abs((channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))) * spacing * (1 if kind == 'complex' else 2) / sample_rate - 1) < 1e-9 }
- ${ all(0 <= k < (channels if by == 'count' else max(2, round(sample_rate / (spacing or 1) / (1 if kind == 'complex' else 2)))) for k in selected) }
- ${ oversample in (1, 2) }
- ${ 0 <= passband < oversample }
- ${ 0 <= stopband < oversample }
- ${ 10 <= attenuation_db <= 120 }
- ${ 0.001 <= ripple_db <= 3 }
- ${ kind != 'real' or grid == 'edge' }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.band_synthesizer(mclab.band_plan(\
        % if by == 'count':
        ${channels}, \
        % else:
        mclab.channels_in(${sample_rate}, ${spacing}, '${kind}'), \
        % endif
        ${oversample}, '${kind}', '${grid}', list(${selected}),
        mclab.channel_filter(${shape == 'clean'}, ${0 if shape == 'taps' else passband}, \
        ${0 if shape == 'taps' else stopband}, ${attenuation_db}, ${ripple_db}, ${taps if shape == 'taps' else []})),
        ${vector_input})

documentation: |-
    Joins channels into a band. Give it the settings of the Band Channelizer that it is to undo; it
    designs the matching filter. Channels that are not selected count as silent. The first input's
    tags move with the signal.

    With two samples per spacing and the wide or the clean filter, the band comes back with an error
    under -80 dB, later by the delay() of both blocks. With one, the channels' edges alias, which
    leaves -17 dB. error_db() gives the figure for any plan.

file_format: 1
