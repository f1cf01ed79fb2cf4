id: mclab_lab_plots
label: QT GUI Lab Plots
category: '[mclab]/Lecture'
flags: [python]

parameters:
-   id: source
    label: Lab or Function
    dtype: raw
    default: '''offset'''
-   id: values
    label: Values
    dtype: raw
    default: '{}'
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

templates:
    imports: from gnuradio.mclab.blocks import lecture
    make: |-
        <% win = 'self._%s_win' % id %>\
        lecture.lab_plots(${source}, ${values})
        ${win} = self.${id}
        ${gui_hint() % win}
    callbacks:
    - set_values(${values})

documentation: |-
    Shows how a fault does its harm, in plots that follow the sliders. They are computed from a
    short signal of their own, not from the flowgraph's streams.

    Lab or Function: a name that mclab lab lists, in quotes, or a function from the values to a list
    of gnuradio.mclab.teaching.labs.Plot.

    Values: a dictionary such as {'offset': offset}. A lab's other controls keep their defaults.

file_format: 1
