id: mclab_ber_curve
label: QT GUI BER Curve
category: '[mclab]/Lecture'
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
-   id: trust
    label: Trust
    dtype: string
    default: holds
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: report

templates:
    imports: from gnuradio.mclab.blocks import lecture
    make: |-
        <% win = 'self._%s_win' % id %>\
        lecture.ber_curve(${ebn0}, ${settings}, '${study}', ${trust})
        ${win} = self.${id}.qwidget()
        ${gui_hint() % win}
    callbacks:
    - set_link(${ebn0}, ${settings}, ${trust})

documentation: |-
    Plots the BER against Eb/N0, from 0 to 40 dB and down to 1e-6: the ideal link, the prediction
    for the settings, and a dot for each Eb/N0 at which a BER Probe has counted ten errors. A change
    of the settings clears the dots. Name the sliders in the probe's Restart On.

    Settings: the flags of mclab ber, as in the BER Predictor. A simulated prediction ends where
    2e6 bits hold no error.

    Trust: holds if the settings describe the flowgraph. With approximate the prediction is marked
    so, and with none it is left out.

file_format: 1
