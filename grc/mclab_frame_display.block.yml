id: mclab_frame_display
label: QT GUI Frame Display
category: '[mclab]/Measurement'
flags: [python]

parameters:
-   id: frequency
    label: Center Frequency
    dtype: real
    default: '0'
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: frames
    optional: true

templates:
    imports: from gnuradio.mclab import qt as mclab_qt
    make: |-
        <% win = 'self._%s_win' % id %>\
        mclab_qt.frame_display(${frequency})
        ${win} = self.${id}.qwidget()
        ${gui_hint() % win}
    callbacks:
    - set_frequency(${frequency})

documentation: |-
    Shows how far a Burst Receiver gets: preambles, bad headers, frames, bad CRCs, and those lost
    or skipped. Connect both its frames port and its counts port to this one input.

    Below are the SNR, EVM and frequency offset of the latest frame. With the radio's Center
    Frequency in Hz, the offset is also given in ppm.

file_format: 1
