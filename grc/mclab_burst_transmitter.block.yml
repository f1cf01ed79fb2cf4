id: mclab_burst_transmitter
label: Burst Transmitter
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
-   id: rate_mbps
    label: Rate (Mb/s)
    dtype: int
    default: '6'
    options: ['6', '9', '12', '18', '24', '36', '48', '54']
    hide: ${ 'none' if kind == 'wifi' else 'all' }
-   id: mcs
    label: MCS
    dtype: int
    default: '0'
    hide: ${ 'none' if kind == 'wifi-n' else 'all' }
-   id: short_guard
    label: Short Guard
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if kind == 'wifi-n' else 'all' }
-   id: test_frames
    label: Test Frames
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if kind != 'lab' else 'all' }
-   id: test_bytes
    label: Test Bytes
    dtype: int
    default: '500'
    hide: ${ 'none' if kind != 'lab' else 'all' }
-   id: gap
    label: Gap (samples)
    dtype: int
    default: '200'
-   id: rms
    label: RMS Level
    dtype: real
    default: '0.2'
-   id: peak
    label: Peak Level
    dtype: real
    default: '0.95'
    hide: part

inputs:
-   domain: message
    id: payload
    optional: true
    hide: ${ kind == 'lab' }

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 16 <= fft_size <= 8192 }
- ${ 4 <= prefix <= fft_size }
- ${ active == 0 or active % 2 == 0 and 8 <= active < fft_size }
- ${ 2 <= training_symbols <= 64 }
- ${ 1 <= data_symbols <= 2**18 }
- ${ gap >= 0 }
- ${ 1e-6 <= rms <= 1e6 }
- ${ rms <= peak <= 1e30 }
- ${ 0 <= mcs <= 7 }
- ${ 1 <= test_bytes <= 4091 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.burst_transmitter(mclab.frame_format('${kind}', ${fft_size}, ${prefix}, ${active}, ${qam}, '${code}',
        ${training_symbols}, ${data_symbols}, ${rate_mbps}, ${test_bytes}), ${gap}, ${rms}, ${peak},
        ${test_frames}, ${mcs if kind == 'wifi-n' else 0}, ${short_guard if kind == 'wifi-n' else False})
    callbacks:
    - set_gap(${gap})
    - set_level(${rms}, ${peak})
    - set_mcs(${mcs if kind == 'wifi-n' else 0}, ${short_guard if kind == 'wifi-n' else False})

documentation: |-
    Sends OFDM frames with gaps between them, as an endless stream for a radio. No sample
    exceeds the peak level, so keep that under the radio's full scale of 1.

    The lab frame carries a counter and PRBS-23. Both ends need the same settings. Active
    Carriers: an even number, or 0 for 13/16 of the FFT.

    An 802.11 frame carries each PDU that comes to the payload port, of up to 4091 bytes, and
    appends its CRC. While none waits, it carries the PRBS, or with Test Frames off the output
    is zero.

    802.11n frames are of mixed format, with one stream and one packet each. MCS 0 to 7 gives
    6.5 to 65 Mb/s, and the short guard interval a ninth more.

file_format: 1
