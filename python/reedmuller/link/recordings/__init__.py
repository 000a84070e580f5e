# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes of samples: reading them, writing them, and both as blocks."""
from .blocks import recording_sink, recording_source
from .creating import create_recording
from .opening import open_recording

__all__ = ["create_recording", "open_recording", "recording_sink", "recording_source"]
