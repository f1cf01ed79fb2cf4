id: mclab_zf_equalizer
label: ZF Equalizer
category: '[mclab]/Converter'
flags: [python]

parameters:
-   id: adc
    label: Mismatch
    dtype: raw
    default: mclab.ponnuru.adc(10)
-   id: channel
    label: Channel Taps
    dtype: complex_vector
    default: '[1]'
-   id: normalize
    label: Unit Energy
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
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
-   id: active_means
    label: That Is
    dtype: enum
    default: one
    options: [one]
    option_labels: [That carrier alone]
    hide: ${ 'none' if isinstance(active, (list, tuple)) and len(active) == 1 else 'all' }
-   id: taps
    label: Truncate to Taps
    dtype: int
    default: '0'
    hide: ${ 'none' if taps else 'part' }
-   id: mmse
    label: MMSE Taps
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if taps else 'all' }

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: adc
    optional: true
-   domain: message
    id: channel
    optional: true
-   domain: message
    id: set
    optional: true

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }
- ${ len(channel) > 0 }
- ${ 0 <= taps <= 2 * fft_size }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.zf_equalizer(${adc}, (mclab.unit_energy if ${normalize} else list)(${channel}),
        ${fft_size}, ${prefix}, ${active}, ${taps}, ${mmse})
    callbacks:
    - set_adc(${adc})
    - set_channel((mclab.unit_energy if ${normalize} else list)(${channel}))

documentation: |-
    Undoes converter mismatch and the channel together (Ponnuru, sec. IV). Feed it all the
    carriers from an OFDM Demodulator; it puts out the active ones. With mclab.adc() as the
    mismatch it is a one-tap equalizer.

    Mismatch: the same parameters as the ADC Mismatch block takes. It is much faster when the
    lanes divide the FFT size. A singular mismatch gets the pseudo-inverse and a warning.

    Channel Taps: the impulse response. A carrier in a null comes out as zero.

    Active Carriers: 0 for all; a number of carriers around DC, where an even number leaves DC
    out; or a list such as [-2, -1, 1, 2]. A list keeps its order. Otherwise carriers come in
    FFT order.

    Truncate to Taps: 0 for the full equalizer. Otherwise each real output keeps so many
    coefficients, as in Ponnuru sec. VI-C, and the FFT size is at most 256. MMSE Taps optimizes
    them.

    A message to adc or channel replaces that parameter. Taps in a message are not scaled.

file_format: 1
