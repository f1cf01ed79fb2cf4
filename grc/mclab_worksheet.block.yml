id: mclab_worksheet
label: QT GUI Worksheet
category: '[mclab]/Lecture'
flags: [python]

parameters:
-   id: source
    label: Lab or Steps
    dtype: raw
    default: '[(''Do this.'', ''Expect that.'', {})]'
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

templates:
    imports: from gnuradio.mclab.blocks import lecture
    make: |-
        <% win = 'self._%s_win' % id %>\
        lecture.worksheet(self, ${source})
        ${win} = self.${id}
        ${gui_hint() % win}

documentation: |-
    Shows a worksheet. A click on a step sets the flowgraph's variables, and moves their sliders.

    Lab or Steps: a name that mclab lab lists, in quotes, or a list of steps such as
    [('Set 10 dB.', 'A BER of 1.8e-3.', {'ebn0': 10})].

file_format: 1
