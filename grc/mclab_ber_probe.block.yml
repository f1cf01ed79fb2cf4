id: mclab_ber_probe
label: BER Probe
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: prbs_order
    label: Reference
    dtype: int
    default: '23'
    options: ['0', '100', '7', '9', '11', '15', '23', '31']
    option_labels: [Second input, Random, PRBS 7, PRBS 9, PRBS 11, PRBS 15, PRBS 23, PRBS 31]
-   id: packed
    label: Bits per Byte
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [1 (unpacked), 8 (packed)]
    hide: part
-   id: max_delay
    label: Max Delay (bits)
    dtype: int
    default: '4096'
    hide: ${ 'part' if prbs_order == 0 else 'all' }
-   id: window_bits
    label: Window (bits)
    dtype: int
    default: '1000000'
    hide: part
-   id: interval_bits
    label: Interval (bits)
    dtype: int
    default: '100000'
    hide: part
-   id: outputs
    label: Stream Outputs
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
    option_labels: [None, Cumulative BER, Cumulative and windowed BER]
    hide: part
-   id: watched
    label: Restart On
    dtype: raw
    default: ()
    hide: part
-   id: settle_bits
    label: Settling (bits)
    dtype: int
    default: '100000'
    hide: ${ 'part' if watched != () else 'all' }

inputs:
-   domain: stream
    label: in
    dtype: byte
-   domain: stream
    label: ref
    dtype: byte
    hide: ${ prbs_order != 0 }
-   domain: message
    id: reset
    optional: true

outputs:
-   domain: stream
    label: total
    dtype: float
    hide: ${ outputs == '0' }
-   domain: stream
    label: window
    dtype: float
    hide: ${ outputs != '2' }
-   domain: message
    id: report
    optional: true

asserts:
- ${ prbs_order in (0, 7, 9, 11, 15, 23, 31) or 100 <= prbs_order <= 1123 }
- ${ 0 <= max_delay <= 65536 }
- ${ 256 <= window_bits <= 10**9 }
- ${ interval_bits >= 1 }
- ${ settle_bits >= 0 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.ber_probe(${prbs_order}, ${packed}, ${max_delay}, ${window_bits}, ${interval_bits})
    callbacks:
    - restart_on((${watched}), ${settle_bits})

documentation: |-
    Counts bit errors against a PRBS or a reference stream. It finds the alignment by itself, up
    to a BER of about 0.2, and finds it again after a slip. Bits lost to a slip are skipped;
    bits lost to a fade count as errors.

    Once per interval it puts out the cumulative and the windowed BER, which are 0.5 until it
    locks, and sends a report with the counts and their 95% intervals. Any message to reset
    clears the counts.

    The report's fault and hint say why there is no lock: packed or unpacked bytes, inverted bits,
    a turned or mirrored constellation, reversed bytes, or another pattern. The intervals allow
    for bursts of errors.

    Reference: the source's sequence. Type 101 to 1123 for the further random patterns.

    Restart On: variables, such as (ebn0, level), whose change restarts the count. The next
    Settling bits are left out, because they were sent before the change.

file_format: 1
