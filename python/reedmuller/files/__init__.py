# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoding and decoding of files and pipes in constant memory; docs/files.md has the formats.

`text` and `arrays` read numbers, `values` cuts them into frames and gives them their meaning, and
`writers` stores frames. `encoding` and `decoding` join the three.
"""
