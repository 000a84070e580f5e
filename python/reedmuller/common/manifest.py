# SPDX-License-Identifier: GPL-3.0-or-later
"""The manifest.json that says what a generated folder holds."""
import json
from pathlib import Path
from typing import Any

MANIFEST = "manifest.json"


def load_manifest(folder: Path, format_name: str, version: int, description: str) -> dict[str, Any]:
    """The folder's manifest, if it has that format and version. Refusals use `description`."""
    path = folder / MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        found, ours = manifest["version"], manifest["format"] == format_name
    except json.JSONDecodeError as error:
        raise ValueError(f"{path} is not {description}, as it is not JSON: {error}") from None
    except (ValueError, TypeError, KeyError, RecursionError):
        ours = False
    if not ours:
        raise ValueError(f"{path} is not {description}")
    if found != version:
        raise ValueError(f"{path} has version {found!r}, but this release knows version {version}")
    return manifest
