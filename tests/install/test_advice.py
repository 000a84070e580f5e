# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tools and the package say about a missing part fits the system."""
import os
import subprocess
import sys

import pytest
import yaml
from gnuradio.reedmuller.common import optional
from support import ROOT


def test_in_a_conda_environment_the_tools_name_its_packages_and_leave_apt_alone(tmp_path):
    (tmp_path / "bin").mkdir()
    for program in ("apt-get", "dpkg-query", "sudo"):
        (tmp_path / "bin" / program).write_text(f"#!/bin/sh\ntouch {tmp_path}/called\n")
        (tmp_path / "bin" / program).chmod(0o755)
    done = subprocess.run([ROOT / "tools/demo"], text=True, capture_output=True, env={
        **os.environ, "CONDA_PREFIX": str(tmp_path), "PATH": f"{tmp_path}/bin:/usr/bin:/bin"})
    assert done.returncode == 1 and not (tmp_path / "called").exists()
    assert "conda install -c conda-forge cxx-compiler cmake ninja gnuradio gmp" in done.stderr


def test_the_environment_file_has_what_the_tools_ask_for():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    rows = [line.split() for line in (ROOT / "tools/packages.txt").read_text().splitlines()]
    wanted = {row[2] for row in rows if row and row[0] in ("build", "test")}
    # GNU Radio brings Python and its YAML reader.
    assert wanted - {entry.split(">")[0] for entry in listed} == {"-", "python", "pyyaml"}


@pytest.mark.parametrize("conda, debian, advice", [
    (True, True, "conda install -c conda-forge coin-or-cbc"),
    (False, True, "apt install coinor-cbc"),
    (False, False, "your system's counterpart of Debian's coinor-cbc")])
def test_the_package_names_the_installer_at_hand(conda, debian, advice, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(optional, "DEBIAN_MARK", tmp_path / "debian_version")
    for present, name in ((conda, "conda-meta"), (debian, "debian_version")):
        if present:
            (tmp_path / name).mkdir()
    with pytest.raises(optional.MissingDependency, match=f"needs no-such-program.*{advice}"):
        optional.require_program("no-such-program", "coinor-cbc", "solving")
