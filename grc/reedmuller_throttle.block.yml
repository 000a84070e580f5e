id: reedmuller_throttle
label: RM Example Throttle
category: '[Reed-Muller]/Test and measurement'
flags: [throttle, python, cpp]

parameters:
-   id: type
    label: Type
    dtype: enum
    default: complex
    options: [complex, float, byte]
    option_labels: [Complex, Float, Byte]
    option_attributes:
        size: [8, 4, 1]
    hide: part
-   id: samples_per_second
    label: Sample Rate
    dtype: real
    default: '32000'

inputs:
-   domain: stream
    dtype: ${ type }

outputs:
-   domain: stream
    dtype: ${ type }

asserts:
- ${ samples_per_second > 0 }

templates:
    imports: from gnuradio import blocks
    make: blocks.throttle(${type.size}, ${samples_per_second})
    callbacks:
    - set_sample_rate(${samples_per_second})

cpp_templates:
    includes: ['#include <gnuradio/blocks/throttle.h>']
    declarations: blocks::throttle::sptr ${id};
    make: this->${id} = blocks::throttle::make(${type.size}, ${samples_per_second});
    callbacks:
    - set_sample_rate(${samples_per_second})

documentation: |-
    GNU Radio's own throttle, under a name that works in every 3.10 release: its first GRC block is deprecated in the newer ones, and its second is missing from the older ones. The examples use this one. In your own flowgraphs the stock Throttle does the same.

file_format: 1
