id: mclab_ber_predictor
label: BER Predictor
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: study
    label: Link
    dtype: enum
    default: ofdm
    options: [ofdm, mcdd]
    option_labels: [OFDM (mclab ber), M-MCDD (mclab mcdd ber)]
    hide: part
-   id: ebn0
    label: Eb/N0 (dB)
    dtype: real
    default: '10'
-   id: settings
    label: Settings
    dtype: raw
    default: '{''qam'': 16}'

inputs:
-   domain: message
    id: report
    optional: true

outputs:
-   domain: message
    id: report
    optional: true
-   domain: message
    id: predicted
    optional: true

asserts:
- ${ -100 <= ebn0 <= 300 }

templates:
    imports: from gnuradio import mclab
    make: |-
        mclab.ber_predictor({'ebn0': ${ebn0}, **${settings}}, '${study}')
    callbacks:
    - |-
        set_settings({'ebn0': ${ebn0}, **${settings}})

documentation: |-
    Predicts the BER of a link, and follows its settings while running. Put it between a BER Probe
    and a QT GUI BER Display to show the prediction beside the measurement. The predicted port
    sends the pair (ber . value) after each change.

    Settings: a dictionary of the flags of mclab ber, such as {'qam': 16, 'cfo': offset,
    'channel': 'HIPERLAN2_B'}. The value of 'adc' may be an ADC Mismatch Parameters block.

    It uses a formula where one is known to hold, and otherwise samples or simulates, up to
    'max_bits' (3e8). That happens on a thread of its own, so the flowgraph never waits.

    A report gains predicted, its 95% interval predicted_low and predicted_high, predicted_method,
    predicted_warning, and predicted_kind: exact, approximate, sampled or simulated. There is no
    value while the kind is pending, bound (the BER is below predicted_high) or none (the warning
    says why).

file_format: 1
