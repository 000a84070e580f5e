# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands that plan, write and check chips."""
