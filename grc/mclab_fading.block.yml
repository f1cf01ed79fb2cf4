id: mclab_fading
label: Fading Channel
category: '[mclab]/Channel'
flags: [python]

parameters:
-   id: profile
    label: Profile
    dtype: string
    default: EXPONENTIAL_17
    options: [RAYLEIGH, EXPONENTIAL_17, HUYNH, HIPERLAN2_A, HIPERLAN2_B, HIPERLAN2_C, HIPERLAN2_D, HIPERLAN2_E, RUGINI_D, POGGIONI_RA, COST207_RA4, COST207_RA6, COST207_TU6, COST207_TU6alt, COST207_TU12, COST207_TU12alt, COST207_BU6, COST207_BU6alt, COST207_BU12, COST207_BU12alt, COST207_HT6, COST207_HT6alt, COST207_HT12, COST207_HT12alt, TDL-A, TDL-B, TDL-C, TDL-D, TDL-E, TDL-A30, TDL-B100, TDL-C300, EPA, EVA, ETU, ITU-PedA, ITU-PedB, ITU-VehA, ITU-VehB]
-   id: delay_spread
    label: Delay Spread (s)
    dtype: raw
    default: None
    hide: ${ 'none' if delay_spread is not None or len(profile) == 5 and profile.upper().startswith('TDL-') else 'part' }
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: 20e6
-   id: rice_k
    label: Rice K
    dtype: raw
    default: None
    hide: ${ 'part' if rice_k is None else 'none' }
-   id: doppler_hz
    label: Doppler (Hz)
    dtype: real
    default: '1000'
-   id: spectra
    label: Doppler Spectra
    dtype: enum
    default: jakes
    options: [jakes, table]
    option_labels: [Jakes on every path, As in COST 207]
    hide: part
-   id: block_length
    label: Block Length
    dtype: int
    default: '0'
    hide: ${ 'none' if block_length else 'part' }
-   id: interpolate
    label: Fractional Delays
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: true_channel
    label: True Channel Output
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '64'
    hide: ${ 'none' if true_channel else 'all' }
-   id: prefix
    label: Prefix
    dtype: int
    default: '16'
    hide: ${ 'none' if true_channel else 'all' }
-   id: active
    label: Active Carriers
    dtype: raw
    default: '0'
    hide: ${ 'part' if true_channel else 'all' }
-   id: active_means
    label: That Is
    dtype: enum
    default: one
    options: [one]
    option_labels: [That carrier alone]
    hide: ${ 'none' if isinstance(active, (list, tuple)) and len(active) == 1 else 'all' }
-   id: seed
    label: Seed
    dtype: int
    default: '0'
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
    hide: ${ not true_channel }

asserts:
- ${ 0 <= doppler_hz <= sample_rate / 2 }
- ${ 0 < sample_rate <= 1e13 }
- ${ block_length >= 0 }
- ${ seed >= 0 }
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.fading(mclab.profile(${profile}, ${sample_rate}, ${rice_k}, '${spectra}', ${delay_spread}),
        ${doppler_hz}, ${sample_rate}, ${block_length}, ${interpolate}, \
        ${fft_size} if ${true_channel} else 0, ${prefix}, ${active}, ${seed})
    callbacks:
    - |-
        change({'doppler_hz': ${doppler_hz}, 'sample_rate': ${sample_rate}, \
        'paths': mclab.profile(${profile}, ${sample_rate}, ${rice_k}, '${spectra}', ${delay_spread})})

documentation: |-
    A multipath channel whose paths fade independently, with a total mean power of 1. Doppler
    can change while running, without a jump.

    Profile: a built-in name; exp:TAPS:DECAY, whose power falls by e every DECAY samples; or a
    CSV file with the columns delay_ns and power_db. Rice K: None for the profile's own, or the
    power of a line of sight on the first path over all the scattered power. Delay Spread: the
    rms delay of TDL-A to TDL-E, such as 100e-9, and None for the other profiles.

    Block Length: 0 for one endless channel, or the samples after which an independent one is
    drawn. With no Doppler that is block fading. The autocorrelation of one endless channel,
    averaged over time, follows J0 for 18 Doppler cycles. At longer lags it strays by about 0.1,
    and at times by 0.3 or more; averaged over seeds or blocks it holds at every lag.

    Fractional Delays: keeps the delays between samples, and delays the signal and its tags by 7
    more. Otherwise each path goes to the nearest sample.

    True Channel Output: for a stream of OFDM symbols, puts out the channel of each active
    carrier, for a One-Tap Equalizer or a Coded Demapper.

file_format: 1
