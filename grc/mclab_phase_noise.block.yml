id: mclab_phase_noise
label: Phase Noise
category: '[mclab]/Radio'
flags: [python]

parameters:
-   id: mask
    label: Phase Noise Mask
    dtype: raw
    default: '[(1e3, -80), (1e5, -105)]'
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '1e6'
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
    dtype: complex

asserts:
- ${ all(hertz > 0 and -300 <= level <= 20 for hertz, level in mask) }
- ${ 0 < sample_rate <= 1e13 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mclab
    make: mclab.phase_noise(${mask}, ${sample_rate}, ${seed})
    callbacks:
    - |-
        change({'mask': ${mask}, 'sample_rate': ${sample_rate}})

documentation: |-
    Turns the signal by a random phase whose spectrum follows a mask, as on an oscillator's data sheet.

    Phase Noise Mask: pairs of an offset in Hz and a level in single-sideband dBc/Hz. It is straight
    between them on log-log axes, and flat outside them. The default is an example.

file_format: 1
