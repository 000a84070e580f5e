# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands that encode and decode files."""
