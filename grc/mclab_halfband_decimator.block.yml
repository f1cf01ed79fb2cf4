id: mclab_halfband_decimator
label: Halfband Decimator
category: '[mclab]/Multirate'
flags: [python]

parameters:
-   id: type
    label: Type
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
-   id: decimation
    label: Decimation
    dtype: int
    default: '2'
-   id: passband
    label: Passband
    dtype: real
    default: '0.8'
    hide: ${ 'none' if source != 'taps' else 'all' }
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
    dtype: ${ format.real if type == 'float' else format.complex }

outputs:
-   domain: stream
    dtype: ${ type }

asserts:
- ${ 2 <= decimation <= 4096 and decimation & (decimation - 1) == 0 }
- ${ 0 < passband < 1 }
- ${ 10 <= attenuation_db <= 120 }
- ${ length % 4 == 3 and 3 <= length <= 511 }
- ${ bits == 0 or 2 <= bits <= 24 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.halfband_decimator(${decimation}, ${type == 'float'}, ${passband},
        mclab.halfband_filter(${attenuation_db}, '${design}', ${length if source == 'length' else 0}, \
        ${bits}, ${taps if source == 'taps' else []}), '${format}')
    callbacks:
    - |-
        set_filter(mclab.halfband_filter(${attenuation_db}, '${design}', ${length if source == 'length' else 0}, \
        ${bits}, ${taps if source == 'taps' else []}))

documentation: |-
    Decimates by a power of two from 2 to 4096, with one halfband filter for each factor of two.
    The gain is 1. Tags move with the signal; delay() gives its delay in input samples.

    Input Format: a radio's integers are taken as they come, and their full scale becomes 1.

    Passband: the fraction of the output band to keep free of aliases. Each stage gets the
    shortest filter that does so.

    Filter: the shortest design that reaches an attenuation of 10 to 120 dB, a design of 3, 7,
    11, ... 511 taps, or your own halfband taps. A change while running restarts the filter.

    Coefficient Bits: 0 for none, or 2 to 24. The taps are scaled to unit energy, rounded to
    multiples of 2^-bits, and scaled back.

file_format: 1
