# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the place of each extension module that a build without GNU Radio lacks."""
raise ImportError("the pip package has no blocks and no link; install GNU Radio 3.10, and then "
                  "gr-reedmuller with tools/package, conda or CMake, as docs/install.md says")
