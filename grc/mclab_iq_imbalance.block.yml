id: mclab_iq_imbalance
label: IQ Imbalance
category: '[mclab]/Radio'
flags: [python]

parameters:
-   id: gain_db
    label: Gain (dB)
    dtype: real
    default: '0.5'
-   id: phase_deg
    label: Phase (degrees)
    dtype: real
    default: '3'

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
- ${ abs(gain_db) <= 20 }
- ${ abs(phase_deg) <= 45 }

templates:
    imports: from gnuradio import mclab
    make: mclab.iq_imbalance(${gain_db}, ${phase_deg})
    callbacks:
    - |-
        change({'gain_db': ${gain_db}, 'phase_deg': ${phase_deg}})

documentation: |-
    The I and Q rails of a mixer differ in gain, and are not quite 90 degrees apart. Each carrier
    then leaks into its mirror image: 0.5 dB and 3 degrees give an image at -28 dB.

    For a transmitter, put it before the channel. For a receiver, put it after the noise.

    Gain: of I over Q.
    Phase: the angle from I to Q, less 90 degrees.

file_format: 1
