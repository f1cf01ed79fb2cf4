id: mclab_adc_joint_estimator
label: ADC Joint Estimator
category: '[mclab]/Converter'
flags: [python]

parameters:
-   id: lanes
    label: Lanes
    dtype: int
    default: '8'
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
-   id: training_symbols
    label: Training Symbols
    dtype: int
    default: '6'
-   id: data_symbols
    label: Data Symbols
    dtype: int
    default: '100'
-   id: iterations
    label: Iterations
    dtype: int
    default: '3'
    hide: part
-   id: tolerance
    label: Tolerance
    dtype: real
    default: '0'
    hide: part
-   id: memory
    label: Memory
    dtype: real
    default: '0'
-   id: training
    label: Training Symbol
    dtype: complex_vector
    default: '[]'
    hide: part

inputs:
-   domain: stream
    dtype: complex

outputs:
-   domain: stream
    dtype: complex
    optional: true
-   domain: message
    id: adc
    optional: true

asserts:
- ${ 1 <= lanes <= 64 }
- ${ 2 <= fft_size <= 262144 }
- ${ 0 <= prefix <= fft_size }
- ${ 1 <= training_symbols <= 256 }
- ${ 0 <= data_symbols <= 10**9 }
- ${ 0 <= iterations <= 1000 }
- ${ 0 <= tolerance <= 1 }
- ${ 0 <= memory <= 0.9999 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.adc_joint_estimator(${lanes}, ${fft_size}, ${prefix}, ${active}, ${training_symbols},
        ${data_symbols}, ${iterations}, ${tolerance}, ${memory}, ${training})

documentation: |-
    Estimates converter mismatch and the channel together (Ponnuru, sec. V). It reads the
    samples of packets that follow each other from sample 0: Training Symbols copies of one
    symbol, then Data Symbols others. Each good estimate goes to the adc port, for an ADC
    Corrector, a ZF Equalizer or an ADC File Sink. Otherwise the block logs why, and holds the
    last one.

    Tolerance: stops before Iterations when no gain or skew moves this much.

    Memory: the weight that earlier packets keep. With 0.9 the estimate follows a drift over
    about ten packets.

    Training Symbol: its active carriers, or [] for mclab.training_symbol(carriers).

    The optional stream output repeats the input, and carries each estimate as a tag on the sample
    after those that it came from. A corrector fed from there gives the same output in every run;
    one fed by messages changes whenever a message happens to arrive.

file_format: 1
