id: mclab_acp_meter
label: Adjacent-Channel Power Meter
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: bandwidth
    label: Bandwidth (Hz)
    dtype: real
    default: '0.2'
-   id: spacing
    label: Spacing (Hz)
    dtype: real
    default: '0.25'
-   id: sample_rate
    label: Sample Rate (Hz)
    dtype: real
    default: '1'
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '1024'
    hide: part
-   id: interval
    label: Interval (samples)
    dtype: int
    default: '100000'
    hide: part

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    label: dBc
    dtype: float
    optional: true
-   domain: stream
    label: spectrum
    dtype: float
    vlen: ${fft_size}
    optional: true
-   domain: message
    id: report
    optional: true

asserts:
- ${ 0 < bandwidth <= spacing }
- ${ 2 * spacing + bandwidth <= sample_rate <= 1e13 }
- ${ 16 <= fft_size <= 262144 }
- ${ interval >= fft_size }

templates:
    imports: from gnuradio import mclab
    make: mclab.acp_meter(${bandwidth}, ${spacing}, ${sample_rate}, ${fft_size}, ${interval})

documentation: |-
    Measures the power in the two adjacent channels over that in the channel at 0 Hz. Once an
    interval it puts out the worse of the two, and the spectrum from the lowest frequency up, in
    dB below the main channel. The report has both sides. To use the second output, connect the
    first too.

    Spacing: from one channel's centre to the next. The sample rate must hold all three channels.
    It reads down to -90 dB if the gaps between them are 4 bins or more.

file_format: 1
