id: mclab_memory_amplifier
label: Amplifier with Memory
category: '[mclab]/Radio'
flags: [python]

parameters:
-   id: backoff_db
    label: Input Back-off (dB)
    dtype: real
    default: '9'
-   id: orders
    label: Orders
    dtype: real_vector
    default: '[1, 1, 3, 3]'
-   id: delays
    label: Delays
    dtype: real_vector
    default: '[0, 1, 0, 1]'
-   id: coefficients
    label: Coefficients
    dtype: complex_vector
    default: '[1, 0.06-0.03j, -0.28+0.08j, -0.04+0.03j]'
-   id: input_power
    label: Input Power
    dtype: real
    default: '0'
    hide: ${ 'none' if input_power else 'part' }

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
- ${ -30 <= backoff_db <= 60 }
- ${ len(orders) == len(delays) == len(coefficients) }
- ${ all(order in range(1, 16) for order in orders) }
- ${ all(delay in range(65) for delay in delays) }
- ${ all(abs(value) <= 1e6 for value in coefficients) }
- ${ input_power == 0 or 1e-24 <= input_power <= 1e24 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.memory_amplifier(${backoff_db}, ${orders}, ${delays}, ${coefficients}, \
        ${input_power})
    callbacks:
    - |-
        change({'backoff_db': ${backoff_db}, 'orders': ${orders}, 'delays': ${delays}, \
        'coefficients': ${coefficients}, 'input_power': ${input_power}})

documentation: |-
    A memory polynomial. With u the input over the saturation amplitude, limited to a magnitude of
    1, each term adds coefficient * u[n - delay] * |u[n - delay]|^(order - 1). The default terms are
    an example, not a measured amplifier. Oversample the signal to see its spectrum spread.

    Input Back-off: the saturation power over the mean input power.
    Input Power: the input's mean power, or 0 to measure it.

file_format: 1
