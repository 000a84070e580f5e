# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers that several parts of the package share. They know nothing of codes or decoders."""
