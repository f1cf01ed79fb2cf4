id: mclab_analyzer
label: Signal Analyzer
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: kind
    label: Frame
    dtype: enum
    default: lab
    options: [lab, wifi, wifi-n, described]
    option_labels: [Lab, 802.11a/g, 802.11n, Described in a File]
-   id: signal
    label: Description
    dtype: file_open
    default: ofdm_tx
    hide: ${ 'none' if kind == 'described' else 'all' }
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '64'
    hide: ${ 'none' if kind == 'lab' else 'all' }
-   id: prefix
    label: Prefix
    dtype: int
    default: '16'
    hide: ${ 'none' if kind == 'lab' else 'all' }
-   id: active
    label: Active Carriers
    dtype: int
    default: '0'
    hide: ${ 'part' if kind == 'lab' else 'all' }
-   id: qam
    label: Constellation
    dtype: string
    default: '4'
    options: ['2', '4', '16', '64', '256', '1024', '4096', 4x2, 4x1, 32x1]
    option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, 1024-QAM, 4096-QAM, 4x2 QAM, 4-PAM, 32-PAM]
    hide: ${ 'none' if kind == 'lab' else 'all' }
-   id: code
    label: Code Rate
    dtype: enum
    default: none
    options: [none, 1/2, 2/3, 3/4, 5/6, 7/8]
    hide: ${ 'none' if kind == 'lab' else 'all' }
-   id: training_symbols
    label: Training Symbols
    dtype: int
    default: '8'
    hide: ${ 'part' if kind == 'lab' else 'all' }
-   id: data_symbols
    label: Data Symbols
    dtype: int
    default: '100'
    hide: ${ 'part' if kind == 'lab' else 'all' }
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: 20e6
-   id: interval
    label: Interval (s)
    dtype: real
    default: '1.0'
-   id: live
    label: When Behind
    dtype: enum
    default: 'True'
    options: ['True', 'False']
    option_labels: [Skip frames, Hold up the stream]
    hide: part

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: set
    optional: true

outputs:
-   domain: message
    id: report
    optional: true

asserts:
- ${ 16 <= fft_size <= 8192 }
- ${ 4 <= prefix <= fft_size }
- ${ active == 0 or active % 2 == 0 and 8 <= active < fft_size }
- ${ 2 <= training_symbols <= 64 }
- ${ 1 <= data_symbols <= 2**18 }
- ${ 0 < sample_rate <= 1e13 }
- ${ 1e-6 <= interval <= 1e6 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.analyzer(
        % if kind == 'described':
        mclab.load_signal(${signal}),
        % else:
        mclab.frame_format('${kind}', ${fft_size}, ${prefix}, ${active}, ${qam}, '${code}',
        ${training_symbols}, ${data_symbols}),
        % endif
        ${sample_rate}, ${interval}, ${live})
    callbacks:
    - set_sample_rate(${sample_rate})
    - set_interval(${interval})

documentation: |-
    Says what is wrong with a received OFDM signal. It splits the EVM among noise, phase noise,
    compression, IQ imbalance at each end, converter interleaving, spurs and echoes beyond the
    prefix. Connect it straight to the radio, and its report port to an Analyzer Display.

    Frame: as in the Burst Receiver. Description: a TOML file for any other signal, or ofdm_tx
    for GNU Radio's OFDM Transmitter.

    Interval: each report covers the frames since the last one. There is one dictionary for each
    sender, with evm_db, causes (a level in dB, or nil), details, address, cfo_hz and rank.

    When Behind: for a radio, skip frames; the work then has a thread of its own, and the
    interval is by the clock. For a file, hold up the stream; the interval is then of the signal.

    A tag rx_time, rx_freq or rx_rate drops the frame under way.

file_format: 1
