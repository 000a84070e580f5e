# SPDX-License-Identifier: GPL-3.0-or-later
"""Output folders. A manifest.json says which files in one are ours, and no other is replaced."""
import hashlib
import json
import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .atomic import atomic_output
from .text import read_text

MANIFEST = "manifest.json"

#: For each file's path inside the folder, its SHA-256, or None if any content is ours.
Listing = Mapping[str, str | None]


def digest(content: bytes) -> str:
    """The SHA-256 that a Listing keeps."""
    return hashlib.sha256(content).hexdigest()


def holds(path: Path, sha256: str | None) -> bool:
    """Whether `path` is a file with that digest, or for None any file."""
    if sha256 is None or not path.is_file():
        return path.is_file()
    found = hashlib.sha256()
    with path.open("rb") as file:
        while data := file.read(1 << 20):
            found.update(data)
    return found.hexdigest() == sha256


@dataclass(frozen=True)
class FolderFormat:
    """One kind of output folder."""

    name: str
    #: The one that is written. Earlier ones are read too.
    version: int
    #: What refusals call the manifest, such as "a manifest of test vectors".
    description: str
    #: Finds the files in a manifest.
    listing: Callable[[Mapping[str, Any]], Listing] = lambda manifest: dict(manifest["sha256"])

    def load(self, folder: Path) -> dict[str, Any]:
        """The folder's manifest, if it has this format and a known version."""
        path = folder / MANIFEST
        try:
            manifest: dict[str, Any] = json.loads(read_text(path))
            found, ours = manifest["version"], manifest["format"] == self.name
        except json.JSONDecodeError as error:
            raise ValueError(f"{path} is not {self.description}, as it is not JSON: "
                             f"{error}") from None
        except (ValueError, TypeError, KeyError, RecursionError):
            ours = False
        if not ours:
            raise ValueError(f"{path} is not {self.description}")
        if found not in range(1, self.version + 1):
            raise ValueError(f"{path} has version {found!r}, but this release knows versions up "
                             f"to {self.version}")
        return manifest

    def listed(self, folder: Path) -> Listing:
        """What an earlier run wrote to the folder."""
        if not os.path.lexists(folder / MANIFEST):
            return {}
        try:
            return {name: sha256 for name, sha256 in self.listing(self.load(folder)).items()
                    if not Path(name).is_absolute() and ".." not in Path(name).parts}
        except (TypeError, KeyError, AttributeError):
            reason = f"{folder / MANIFEST} is not {self.description}"
        except ValueError as error:
            reason = str(error)
        raise ValueError(f"{reason}; choose another folder")

    def claim(self, folder: Path, files: Mapping[str, bytes]) -> set[str]:
        """Refuses if writing `files` would lose anything but what an earlier run left.

        The result is the files of the earlier run that nobody has changed.
        """
        listed = self.listed(folder)
        earlier = {name for name, sha256 in listed.items() if holds(folder / name, sha256)}
        for name, content in files.items():
            path = folder / name
            if os.path.lexists(path) and name not in earlier and not holds(path, digest(content)):
                reason = ("was changed after gr_reedmuller wrote it" if name in listed
                          else "is not a file that gr_reedmuller wrote")
                raise ValueError(f"{path} {reason}; move it, or choose another folder")
        return earlier

    def write(self, folder: Path, files: Mapping[str, bytes], fields: Mapping[str, Any]
              ) -> dict[str, Any]:
        """Puts `files` in the place of an earlier run's, and returns the manifest of `fields`."""
        manifest = {"format": self.name, "version": self.version, **fields}
        text = json.dumps(manifest, indent=1) + "\n"
        earlier = self.claim(folder, files)
        with ExitStack() as outputs:
            # They take their places in reverse, and so the manifest last.
            for name, content in {MANIFEST: text.encode(), **files}.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                outputs.enter_context(atomic_output(folder / name)).write(content)
        for name in earlier - files.keys():
            (folder / name).unlink(missing_ok=True)
        return manifest
