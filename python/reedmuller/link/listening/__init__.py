# SPDX-License-Identifier: GPL-3.0-or-later
"""What `receive` puts around the link's blocks: its input, its report and its window."""
