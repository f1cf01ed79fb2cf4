id: mclab_efdom
label: EFDOM Channel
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
-   id: doppler
    label: Doppler (spacings)
    dtype: real
    default: '0.1'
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
-   id: symbols
    label: Symbols per Codeword
    dtype: int
    default: '4'
-   id: left_out
    label: Leave Out
    dtype: raw
    default: '[]'
    hide: part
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

asserts:
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }
- ${ 0 <= doppler <= fft_size / 2 }
- ${ 1 <= symbols <= 512 }
- ${ seed >= 0 }
- ${ 0 < sample_rate <= 1e13 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.efdom(mclab.profile(${profile}, ${sample_rate}, ${rice_k}, 'jakes', ${delay_spread}), ${doppler},
        ${fft_size}, ${prefix}, ${active}, ${symbols}, ${left_out}, ${seed})
    callbacks:
    - set_doppler(${doppler})

documentation: |-
    Poggioni's frequency-domain model of OFDM under Doppler. It stands in for modulator, fading
    channel and demodulator: it reads the active carriers, and puts them out as received, with
    the gains that they met. Add the noise after it.

    Profile: a built-in name; exp:TAPS:DECAY, whose power falls by e every DECAY samples; or a
    CSV file with the columns delay_ns and power_db. Rice K: None for the profile's own, or the
    power of a line of sight on the first path over all the scattered power. Delay Spread: the
    rms delay of TDL-A to TDL-E, such as 100e-9, and None for the other profiles.

    Leave Out: any of 'channel', 'ici', 'phi' and 'rho', the model's four ingredients. Leave out
    'flat', alone, to make the interference from the data and each path's slope, which gives the
    exact model's floor.

file_format: 1
