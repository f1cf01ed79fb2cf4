id: mclab_pilot_inserter
label: Pilot Inserter
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '64'
-   id: prefix
    label: Prefix
    dtype: int
    default: '16'
-   id: active
    label: Active Carriers
    dtype: raw
    default: '0'
    hide: ${ 'none' if active else 'part' }
-   id: symbols
    label: Symbols per Frame
    dtype: int
    default: '16'
-   id: pattern
    label: Pilots
    dtype: enum
    default: comb
    options: [comb, block, scattered]
    option_labels: [Comb, Block, Scattered]
-   id: spacing
    label: Pilot Spacing
    dtype: int
    default: '0'
    hide: ${ 'all' if pattern == 'block' else 'part' }
-   id: period
    label: Pilot Period
    dtype: int
    default: '4'
    hide: ${ 'all' if pattern == 'comb' else 'part' }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }
- ${ 1 <= symbols <= 2**22 // fft_size }
- ${ 0 <= spacing <= 1024 }
- ${ 2 <= period <= 1024 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.pilot_inserter(${fft_size}, ${prefix}, ${active}, ${symbols}, '${pattern}',
        ${spacing}, ${period})

documentation: |-
    Puts known points among the data, frame by frame, for an OFDM Receiver. It goes ahead of an
    OFDM Modulator with the same FFT size, prefix and carriers.

    Pilots: a comb has the same pilot carriers in every symbol, and follows a fast channel best.
    Block pilots fill every Period-th symbol, and suit a long, slow channel. Scattered pilots
    visit each pilot carrier once a period. The last two also have a few pilots in every symbol,
    for the common phase.

    Pilot Spacing: carriers from one pilot carrier to the next. Keep it under the FFT size over
    the channel's length. 0 chooses one from 2 to 8 that suits the prefix.

file_format: 1
