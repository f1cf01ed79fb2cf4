id: mclab_burst_receiver
label: Burst Receiver
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: kind
    label: Frame
    dtype: enum
    default: lab
    options: [lab, wifi, wifi-n]
    option_labels: [Lab, 802.11a/g, 802.11n]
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
-   id: lanes
    label: Estimate Lanes
    dtype: int
    default: '0'
    hide: ${ 'part' if kind == 'lab' else 'all' }

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    label: points
    dtype: complex
    optional: true
-   domain: stream
    label: bytes
    dtype: byte
    optional: true
-   domain: message
    id: frames
    optional: true
-   domain: message
    id: adc
    optional: true
-   domain: message
    id: counts
    optional: true

asserts:
- ${ 16 <= fft_size <= 8192 }
- ${ 4 <= prefix <= fft_size }
- ${ active == 0 or active % 2 == 0 and 8 <= active < fft_size }
- ${ 2 <= training_symbols <= 64 }
- ${ 1 <= data_symbols <= 2**18 }
- ${ 0 <= lanes <= 64 }
- ${ 0 < sample_rate <= 1e13 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.burst_receiver(mclab.frame_format('${kind}', ${fft_size}, ${prefix}, ${active}, ${qam}, '${code}',
        ${training_symbols}, ${data_symbols}), ${sample_rate},
        ${lanes if kind == 'lab' else 0})
    callbacks:
    - set_sample_rate(${sample_rate})

documentation: |-
    Finds and decodes OFDM frames in a radio's stream, at any gain, DC offset and clock error,
    and a frequency offset of up to a tenth of the sample rate. 802.11 needs 20 MS/s. The choice
    802.11n reads a/g too, and MCS 0 to 7 with either guard interval; each packet of an aggregate
    comes as a frame. Other kinds are skipped and counted.

    The lab frame carries a counter and PRBS-23. Both ends need the same settings. Active
    Carriers: an even number, or 0 for 13/16 of the FFT.

    Each frame goes to the frames port as a PDU without its CRC. Its dictionary has crc_ok,
    start, seconds, cfo_hz, clock_ppm, level_db, snr_db, evm_db, channel, and the counts so far,
    with lost frames apart from bit errors.
    The streams carry the equalized points and the payloads; to use the
    bytes, connect the points too. A BER Probe set to packed PRBS-23 can read the bytes.

    The counts port reports when frames come to nothing, with preambles, bad_headers and
    crc_errors apart. Connect it to a Frame Display beside the frames port.

    A tag rx_time, rx_freq or rx_rate drops the frame under way.

    Estimate Lanes: above 0, the lab frame's training gives the converter mismatch of the input,
    on the adc port. Feed that to an ADC Corrector ahead of a second receiver.

file_format: 1
