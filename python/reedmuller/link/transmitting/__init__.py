# SPDX-License-Identifier: GPL-3.0-or-later
"""What `transmit` puts around the link's blocks: its output and its report."""
