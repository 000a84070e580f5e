# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands that measure and plot error rates."""
