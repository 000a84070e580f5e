# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags and tables that several commands share."""
