id: mclab_multipath
label: Fixed Multipath
category: '[mclab]/Channel'
flags: [python]

parameters:
-   id: taps
    label: Taps
    dtype: complex_vector
    default: '[1, 0.5j]'
-   id: normalize
    label: Unit Energy
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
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
- ${ 1 <= len(taps) <= 8192 }

templates:
    imports: from gnuradio import mclab
    make: mclab.multipath((mclab.unit_energy if ${normalize} else list)(${taps}))
    callbacks:
    - set_taps((mclab.unit_energy if ${normalize} else list)(${taps}))

documentation: |-
    A fixed channel with one tap per sample of delay. The taps can change while running, without
    a gap.

    Unit Energy: scales the taps so that the channel keeps the signal's power, as the AWGN block
    assumes.

file_format: 1
