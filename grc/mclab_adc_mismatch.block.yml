id: mclab_adc_mismatch
label: ADC Mismatch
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
-   id: form
    label: Form
    dtype: enum
    default: stream
    options: [stream, symbol]
    option_labels: [Streaming, Per OFDM symbol]
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '64'
    hide: ${ 'none' if form == 'symbol' else 'all' }
-   id: prefix
    label: Prefix
    dtype: int
    default: '16'
    hide: ${ 'none' if form == 'symbol' else 'all' }
-   id: bits
    label: Quantizer Bits
    dtype: int
    default: '0'
    hide: ${ 'none' if bits else 'part' }
-   id: full_scale
    label: Full Scale
    dtype: real
    default: '4'
    hide: ${ 'none' if bits else 'all' }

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
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }
- ${ bits == 0 or 2 <= bits <= 22 }
- ${ 1e-12 <= full_scale <= 1e12 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.adc_mismatch(${adc}, ${type == 'float'}, ${fft_size if form == 'symbol' else 0}, \
        ${prefix}, ${bits}, ${full_scale})
    callbacks:
    - set_adc(${adc})

documentation: |-
    Samples the signal as an interleaved converter with gain, skew and offset errors would.

    Mismatch: the id of an ADC Mismatch Parameters block, or any mclab.adc. A message to the adc
    port replaces it.

    Form: streaming suits any signal. Its error is under -80 dB across 80% of the band, and it
    delays the signal and its tags by 14 samples rounded up to a multiple of the lanes. Per OFDM
    symbol is exact and has no delay, but the stream must start with a prefix.

    Quantizer Bits: 0 for none, or 2 to 22. Each rail is rounded, and clipped at Full Scale.

file_format: 1
