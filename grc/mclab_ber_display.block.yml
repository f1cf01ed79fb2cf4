id: mclab_ber_display
label: QT GUI BER Display
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: label
    label: Label
    dtype: string
    default: BER
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: report

templates:
    imports: from gnuradio.mclab import qt as mclab_qt
    make: |-
        <% win = 'self._%s_win' % id %>\
        mclab_qt.ber_display(${label})
        ${win} = self.${id}.qwidget()
        ${gui_hint() % win}

documentation: |-
    Shows the reports of a BER Probe: the rate, its 95% interval and the counts. Without errors
    it shows an upper bound. If the probe has found a fault, it shows that and a hint instead.

file_format: 1
