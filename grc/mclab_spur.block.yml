id: mclab_spur
label: Tone, DC or Leakage
category: '[mclab]/Radio'
flags: [python]

parameters:
-   id: level_dbc
    label: Level (dBc)
    dtype: real
    default: '-30'
-   id: frequency_hz
    label: Frequency (Hz)
    dtype: real
    default: '0'
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '1e6'
-   id: signal_power
    label: Signal Power
    dtype: real
    default: '0'
    hide: ${ 'none' if signal_power else 'part' }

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
- ${ -200 <= level_dbc <= 60 }
- ${ abs(frequency_hz) <= sample_rate / 2 }
- ${ 0 < sample_rate <= 1e13 }
- ${ signal_power == 0 or 1e-24 <= signal_power <= 1e24 }

templates:
    imports: from gnuradio import mclab
    make: mclab.spur(${level_dbc}, ${frequency_hz}, ${sample_rate}, ${signal_power})
    callbacks:
    - |-
        change({'level_dbc': ${level_dbc}, 'frequency_hz': ${frequency_hz}, \
        'sample_rate': ${sample_rate}, 'signal_power': ${signal_power}})

documentation: |-
    Adds a tone. At 0 Hz it is a transmitter's carrier leakage when it comes before the frequency
    offset, and a receiver's DC offset when it comes after.

    Level: the tone's power over the signal's. -200 is none.
    Signal Power: the input's mean power, or 0 to measure it.

file_format: 1
