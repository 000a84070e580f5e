# SPDX-License-Identifier: GPL-3.0-or-later
"""Running the solver and the hardware tools."""
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_folder(files: Mapping[str, str]) -> Iterator[Path]:
    """A temporary folder with these files. The tools' scripts then need only plain names."""
    with tempfile.TemporaryDirectory(prefix="reedmuller-") as name:
        for file, text in files.items():
            Path(name, file).write_text(text, encoding="utf-8")
        yield Path(name)


def run_tool(command: Sequence[str], folder: Path, timeout: float | None = None) -> str:
    """What a tool printed. If it fails, a ValueError has its first error.

    One that outlasts the `timeout` is stopped, with subprocess.TimeoutExpired.
    """
    # The tools start compilers and ABC. In a group of their own, all can be stopped together.
    with subprocess.Popen(command, cwd=folder, env={**os.environ, "TMPDIR": str(folder)},
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8", errors="replace",
                          start_new_session=True) as process:
        try:
            output = process.communicate(timeout=timeout)[0]
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    if process.returncode != 0:
        lines = output.splitlines() or [f"exit status {process.returncode}"]
        reason = next((line for line in lines if "error" in line.lower()), lines[-1])
        raise ValueError(f"{Path(command[0]).name} failed: {reason.strip()}")
    return output
