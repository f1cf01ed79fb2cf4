id: mclab_pcap_sink
label: Wireshark Sink
category: '[mclab]/Link'
flags: [python]

parameters:
-   id: path
    label: File or Pipe
    dtype: file_save
    default: frames.pcap
-   id: frequency
    label: Center Frequency
    dtype: real
    default: '0'

inputs:
-   domain: message
    id: frames

asserts:
- ${ frequency >= 0 }

templates:
    imports: from gnuradio import mclab
    make: mclab.pcap_sink(${path}, ${frequency})
    callbacks:
    - set_frequency(${frequency})

documentation: |-
    Writes a Burst Receiver's 802.11 frames as a radiotap capture, with their time, rate, SNR and
    checksum. With the radio's Center Frequency in Hz, it names the channel too.

    A file is replaced when the flowgraph starts, and is whole after each frame. For a live view,
    make a pipe with "mkfifo /tmp/wifi", give its name here, and run "wireshark -k -i /tmp/wifi".
    While the pipe has no reader, or a slow one, frames are dropped and the flowgraph goes on.

file_format: 1
