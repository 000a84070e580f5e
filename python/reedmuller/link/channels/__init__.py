# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated channels, on which the link is tested and measured."""
