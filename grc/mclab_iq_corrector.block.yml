id: mclab_iq_corrector
label: IQ Corrector
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: adapt
    label: Adapt
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: gain_db
    label: Gain Imbalance (dB)
    dtype: real
    default: '0'
    hide: ${ 'part' if adapt else 'none' }
-   id: phase_deg
    label: Phase Imbalance (deg)
    dtype: real
    default: '0'
    hide: ${ 'part' if adapt else 'none' }
-   id: interval
    label: Interval (samples)
    dtype: int
    default: '1048576'
    hide: part
-   id: training
    label: Training
    dtype: complex_vector
    default: '[]'
    hide: part
-   id: taps
    label: Channel Taps
    dtype: int
    default: '1'
    hide: ${ 'part' if len(training) else 'all' }

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: set
    optional: true

outputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: report
    optional: true

asserts:
- ${ -6 <= gain_db <= 6 }
- ${ -45 <= phase_deg <= 45 }
- ${ 64 <= interval <= 2**32 }
- ${ 1 <= taps <= 64 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.iq_corrector(${adapt}, ${gain_db}, ${phase_deg}, ${interval}, ${training}, ${taps})
    callbacks:
    - set_adapt(${adapt})
    - set_gain_db(${gain_db})
    - set_phase_deg(${phase_deg})

documentation: |-
    Finds the receiver's IQ imbalance and undoes it. Put it first, ahead of any frequency shift.
    It reports each estimate, and uses it from the next sample on. Before the first, or with Adapt
    off, it undoes the imbalance that you give.

    Without Training it is blind. That works on noise, QAM, OFDM and anything off frequency, but
    not on a real-valued signal such as BPSK at 0 Hz. The first estimate comes after 4096 samples,
    and the stretches double up to the Interval. An interval of a million samples leaves an image
    of about -63 dB.

    Training: the samples with which each interval starts, as they were sent. They may come with a
    frequency offset, and through a channel of up to Channel Taps.

file_format: 1
