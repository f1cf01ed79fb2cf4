id: mclab_uplink_source
label: Multicarrier QPSK Source
category: '[mclab]/Multirate'
flags: [python]

parameters:
-   id: kind
    label: Signal
    dtype: enum
    default: complex
    options: [complex, real, analytic]
    option_labels: [Complex, Real, Analytic]
    option_attributes:
        dtype: [complex, float, complex]
-   id: carriers
    label: Carriers
    dtype: int
    default: '8'
-   id: spacing
    label: Spacing
    dtype: real
    default: '1.5'
-   id: rolloff
    label: Roll-off
    dtype: real
    default: '0.5'
-   id: payload
    label: Payload Symbols
    dtype: int
    default: '1000'
-   id: gap
    label: Gap Symbols
    dtype: int
    default: '0'
    hide: ${ 'none' if payload else 'all' }
-   id: power_db
    label: Power (dB)
    dtype: real_vector
    default: '[]'
    hide: ${ 'none' if power_db else 'part' }
-   id: phase
    label: Phase (rad)
    dtype: real_vector
    default: '[]'
    hide: ${ 'none' if phase else 'part' }
-   id: timing
    label: Timing
    dtype: real_vector
    default: '[]'
    hide: ${ 'none' if timing else 'part' }
-   id: frequency
    label: Frequency Error
    dtype: real_vector
    default: '[]'
    hide: ${ 'none' if frequency else 'part' }
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part
-   id: pattern
    label: Sequence
    dtype: int
    default: '23'
    options: ['100', '23']
    option_labels: [Random, PRBS 23]

outputs:
-   domain: stream
    dtype: ${ kind.dtype }

asserts:
- ${ 1 <= carriers <= 1024 }
- ${ 1 <= spacing <= 16 }
- ${ 0.05 <= rolloff <= 1 }
- ${ 0 <= payload <= 10**9 }
- ${ 0 <= gap <= 10**9 }
- ${ seed >= 0 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.uplink_source(mclab.uplink(${carriers}, '${kind}', ${spacing}, ${rolloff}, ${payload}, ${gap},
        ${power_db}, ${phase}, ${timing}, ${frequency}), ${seed}, ${pattern})
    callbacks:
    - |-
        set_carriers(mclab.uplink(${carriers}, spacing=${spacing}, rolloff=${rolloff}, payload=${payload}, gap=${gap},
        power_db=${power_db}, phase=${phase}, timing=${timing}, frequency=${frequency}))

documentation: |-
    Salhany's MF-TDMA uplink: QPSK carriers with root-raised-cosine pulses, on the Channelizer's
    grid. Carrier k sends PRBS-23 from Seed + k, or with Random its own pattern, 100 + k. Choose
    Random for a BER Probe, which may otherwise lock to a strong neighbour.

    Spacing and Frequency Error are in symbol rates, and Timing is in symbols. A symbol lasts
    Carriers x Spacing samples, or twice that for a real or analytic signal. Give that number to
    the AWGN block as its Symbol Energy.

    A burst is a unique word of 64 symbols, the payload and the gap. With a payload of 0 there
    are only data.

    Each of the four lists has no value, one for all carriers, or one for each. They can change
    while running. So can Carriers, Spacing, Roll-off, Payload and Gap, which starts the signal
    again from its first symbol.

file_format: 1
