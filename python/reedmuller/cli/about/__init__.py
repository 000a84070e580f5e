# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands that describe a code, this build and its speed."""
