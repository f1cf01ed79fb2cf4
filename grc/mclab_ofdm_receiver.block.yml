id: mclab_ofdm_receiver
label: OFDM Receiver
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
-   id: estimator
    label: Estimator
    dtype: string
    default: mmse
    options: [ls, mmse]
    option_labels: [Least squares, MMSE]
-   id: tracking
    label: Track Phase and Timing
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: taps
    label: Longest Channel
    dtype: int
    default: '0'
    hide: part
-   id: qam
    label: Constellation
    dtype: string
    default: '16'
    options: ['2', '4', '16', '64', '256', '1024', '4096', 4x2, 4x1, 32x1]
    option_labels: [BPSK, QPSK, 16-QAM, 64-QAM, 256-QAM, 1024-QAM, 4096-QAM, 4x2 QAM, 4-PAM, 32-PAM]
-   id: cancel_ici
    label: Cancel ICI
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: cancel_iq
    label: Cancel IQ Imbalance
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: cancel_clipping
    label: Cancel Clipping
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: model
    label: Amplifier
    dtype: enum
    default: clipper
    options: [clipper, rapp, saleh]
    option_labels: [Envelope clipper, Rapp, Saleh]
    hide: ${ 'part' if cancel_clipping else 'all' }
-   id: backoff_db
    label: Input Back-off (dB)
    dtype: real
    default: '6'
    hide: ${ 'part' if cancel_clipping else 'all' }
-   id: smoothness
    label: Smoothness
    dtype: real
    default: '2'
    hide: ${ 'part' if cancel_clipping and model == 'rapp' else 'all' }
-   id: oversample
    label: Its Oversampling
    dtype: int
    default: '1'
    hide: ${ 'part' if cancel_clipping else 'all' }
-   id: rounds
    label: Rounds
    dtype: int
    default: '5'
    hide: part

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: set
    optional: true

outputs:
-   domain: stream
    label: out
    dtype: complex
-   domain: stream
    label: channel
    dtype: complex
    optional: true
-   domain: message
    id: report
    optional: true

asserts:
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }
- ${ 1 <= symbols <= 2**22 // fft_size }
- ${ 0 <= spacing <= 1024 }
- ${ 2 <= period <= 1024 }
- ${ 0 <= taps <= fft_size }
- ${ -30 <= backoff_db <= 60 }
- ${ 0.5 <= smoothness <= 100 }
- ${ 1 <= oversample <= 16 }
- ${ 1 <= rounds <= 32 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.ofdm_receiver(${fft_size}, ${prefix}, ${active}, ${symbols}, '${pattern}',
        ${spacing}, ${period}, ${estimator}, ${tracking}, ${taps}, ${qam}, ${cancel_ici},
        ${cancel_iq}, ${cancel_clipping}, '${model}', ${backoff_db}, ${smoothness}, ${oversample},
        ${rounds})
    callbacks:
    - set_estimator(${estimator})
    - set_tracking(${tracking})
    - set_cancel_ici(${cancel_ici})
    - set_cancel_iq(${cancel_iq})
    - set_cancel_clipping(${cancel_clipping})
    - set_backoff_db(${backoff_db})
    - set_smoothness(${smoothness})

documentation: |-
    Demodulates the frames of a Pilot Inserter, estimates the channel from their pilots, and puts
    out the data points, equalized. The stream must start with a frame. The second output is each
    point's estimated gain, and the report has each frame's SNR, frequency offset and clock error.

    Estimator: least squares joins the pilots by straight lines. MMSE filters them for a channel
    of up to Longest Channel taps, where 0 means the prefix plus 1.

    The cancellers rebuild interference from the receiver's own decisions, so they need the right
    constellation, and most decisions right. ICI is interference between carriers, from a
    frequency offset, phase noise or Doppler. To cancel clipping, describe the transmitter's
    amplifier.

file_format: 1
