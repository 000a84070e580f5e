# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_file_receiver
label: RM File Receiver
category: '[Reed-Muller]/The packet link'
flags: [python]

parameters:
-   id: path
    label: File
    dtype: file_save
    default: ''

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: out
    optional: true

templates:
    imports: from gnuradio import reedmuller
    make: reedmuller.link.file_receiver(${path})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'File', lambda:${path})

documentation: |-
    Puts files together from the PDUs of an RM Burst Receiver, as "gr_reedmuller rx" does: it keeps transfers apart, repairs lost packets and checks the hash.

    File: where to write each file once it is whole, in place of the last. If it is empty, the PDU holds the file.

    Each whole file gives one PDU, whose metadata has bytes, hash_matched and repaired_packets. A file that is not whole gives nothing. The repeats of a file give nothing more, until another file has come between them.

file_format: 1
