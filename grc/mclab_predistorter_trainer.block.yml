id: mclab_predistorter_trainer
label: Predistorter Trainer
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: memory
    label: Memory (samples)
    dtype: int
    default: '1'
-   id: interval
    label: Interval (samples)
    dtype: int
    default: '65536'
    hide: part

inputs:
-   domain: stream
    label: amp in
    dtype: complex
-   domain: stream
    label: amp out
    dtype: complex

outputs:
-   domain: stream
    label: dB
    dtype: float
    optional: true
-   domain: message
    id: tables
    optional: true
-   domain: message
    id: report
    optional: true

asserts:
- ${ 1 <= memory <= 8 }
- ${ 1024 <= interval <= 2**22 }

templates:
    imports: from gnuradio import mclab
    make: mclab.predistorter_trainer(${memory}, ${interval})

documentation: |-
    Learns a Predistorter's tables from the amplifier's input, which is the Predistorter's output,
    and from the amplifier's output. The two may differ in gain and phase, but must be aligned to
    the sample and on one frequency. If they are not, it warns and sends nothing.

    Once an interval it sends new tables, and puts out how far the amplifier's output was from a
    multiple of the amplifier's input, in dB.

    Memory: 1 for an amplifier without memory, else the samples that its output depends on, or a
    few more.

file_format: 1
