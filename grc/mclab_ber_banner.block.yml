id: mclab_ber_banner
label: QT GUI BER Banner
category: '[mclab]/Lecture'
flags: [python]

parameters:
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
        lecture.ber_banner(${trust})
        ${win} = self.${id}.qwidget()
        ${gui_hint() % win}
    callbacks:
    - set_trust(${trust})

documentation: |-
    Shows a BER Probe's rate in figures as large as its space allows. Without errors it shows an
    upper bound. If the reports pass through a BER Predictor, the prediction stands under it.

    Trust: holds if the predictor's settings describe the flowgraph. With approximate the
    prediction is marked so, and with none it is hidden. It may follow a switch.

file_format: 1
