id: mclab_analyzer_display
label: QT GUI Analyzer Display
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: address
    label: Sender's Address
    dtype: string
    default: ''
    hide: ${ 'none' if address else 'part' }
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: report
    optional: true

templates:
    imports: from gnuradio.mclab.blocks.analyzer_display import analyzer_display
    make: |-
        <% win = 'self._%s_win' % id %>\
        analyzer_display(${address})
        ${win} = self.${id}.qwidget()
        ${gui_hint() % win}
    callbacks:
    - set_address(${address})

documentation: |-
    Shows a Signal Analyzer's reports: a bar for each cause of the error, with its level and what
    was measured, and advice on the largest.

    Sender's Address: such as 00:11:22:aa:bb:cc, or empty for the sender that sent the most.

file_format: 1
