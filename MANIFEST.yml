title: gr-reedmuller
version: 2.0.0
brief: Reed-Muller codes, with fast soft-input decoders and a packet link
tags:
  - sdr
  - fec
  - reed-muller
  - channel coding
author:
  - The gr-reedmuller contributors
copyright_owner:
  - The gr-reedmuller contributors
license: GPL-3.0-or-later
gr_supported_version:
  - "3.10"
description: |-
  An encoder and soft-input decoders for Reed-Muller codes, as stream, tagged-stream, PDU and
  gr-fec blocks, for Python and for C++. The decoders include IPA, IUPA and CPA, with a fixed-point
  mode that follows a published chip, and a near-optimal ensemble. A packet link sends files
  between software radios.
file_format: 1
