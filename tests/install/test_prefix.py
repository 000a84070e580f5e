# SPDX-License-Identifier: GPL-3.0-or-later
"""The staged installation, moved elsewhere and used with no trace of the checkout."""
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from gnuradio import reedmuller as rm
from gnuradio.reedmuller.published import CITATION
from support import ROOT

STAGED = Path(shutil.which("gr_reedmuller")).parents[1]


@pytest.fixture
def prefix(tmp_path):
    return shutil.copytree(STAGED, tmp_path / "my prefix", symlinks=True,
                           ignore=shutil.ignore_patterns("__pycache__"))


def outside(prefix, *arguments, **variables):
    """What a command prints, given a bare environment and these variables."""
    environment = {"PATH": os.environ["PATH"].replace(f"{STAGED}/bin:", ""),
                   "HOME": str(prefix.parent), **variables}
    # OpenBLAS needs these to run at all on some processors.
    environment.update({name: os.environ[name] for name in os.environ if "OPENBLAS" in name})
    done = subprocess.run(list(map(str, arguments)), cwd=prefix.parent, env=environment,
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def python(prefix, script, **variables):
    return outside(prefix, sys.executable, "-c", script, PYTHONPATH=f"{prefix}/lib/python",
                   **variables)


def test_it_imports_first_and_loads_its_own_library(prefix):
    maps = python(prefix, "from gnuradio import reedmuller; print(open('/proc/self/maps').read())")
    assert f"{prefix}/lib/libgnuradio-reedmuller.so" in maps
    assert str(STAGED) not in maps


def test_the_command_needs_no_environment(prefix):
    link = prefix.parent / "link"
    link.symlink_to(prefix / "bin" / "gr_reedmuller")
    assert json.loads(outside(prefix, link, "info", "--json"))["module"].startswith(str(prefix))
    flags = "-m 4 -r 1 --ebn0 0 --frames 1000 --errors 0 --json".split()
    point, = json.loads(outside(prefix, link, "simulate", *flags))["points"]
    assert point["frames"] == 1000 and 0 < point["frame_errors"] < 500


def test_grc_finds_every_block(prefix):
    found = python(prefix, """
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
newer = "install_prefix" in Platform.Config.__init__.__code__.co_varnames
platform = Platform(name="", prefs=gr.prefs(), version=gr.version(),
                    **{"install_prefix": gr.prefix()} if newer else {})
platform.build_library()
for name, block in platform.blocks.items():
    print(name, block.loaded_from)
""", GRC_BLOCKS_PATH=f"{prefix}/share/gnuradio/grc/blocks")
    ours = {yaml.safe_load(path.read_text())["id"] for path in ROOT.glob("grc/*.block.yml")}
    assert ours and ours == {line.split()[0] for line in found.splitlines() if "reedmuller" in line}


def test_a_program_links_through_find_package(prefix):
    source = shutil.copytree(Path(__file__).parent / "consumer", prefix.parent / "consumer")
    # Every public header must compile with what the package file provides.
    with open(source / "consumer.cc", "a") as program:
        for header in sorted(ROOT.glob("include/**/*.h")):
            print(f"#include <{header.relative_to(ROOT / 'include')}>", file=program)
    outside(prefix, "cmake", "-S", source, "-B", "build", "-G", "Ninja",
            CMAKE_PREFIX_PATH=str(prefix))
    outside(prefix, "cmake", "--build", "build")
    assert outside(prefix, "build/consumer") == "1011\n"
    commands = (prefix.parent / "build" / "build.ninja").read_text()
    # A conda environment, with GNU Radio in it, may lie inside the checkout.
    assert str(prefix) in commands and f"{ROOT}/" not in commands.replace(f"{sys.prefix}/", "")


def test_uninstalling_leaves_only_what_others_put_there(prefix):
    (prefix / "share/gnuradio/examples/reedmuller/example.grc").touch()
    manifest = prefix.parent / "install_manifest.txt"
    manifest.write_text("\n".join(str(path) for path in prefix.rglob("*") if not path.is_dir()))
    python(prefix, "import gnuradio.reedmuller.cli")
    assert list(prefix.rglob("*.pyc"))
    notes = prefix / "share/doc/gr-reedmuller/notes.txt"
    notes.write_text("mine")
    outside(prefix, "cmake", f"-DMANIFEST={manifest}", "-P", ROOT / "cmake/Uninstall.cmake")
    assert [path for path in prefix.rglob("*") if not path.is_dir()] == [notes]
    assert list(prefix.rglob("*reedmuller*")) == [notes.parent]


def test_the_manifest_and_the_packages_name_this_version():
    manifest, = (STAGED / "share/gnuradio/manifests/reedmuller").iterdir()
    recipe = yaml.safe_load((ROOT / ".conda/recipe/recipe.yaml").read_text())
    assert yaml.safe_load(manifest.read_text())["version"] == rm.__version__
    assert recipe["package"]["version"] == rm.__version__
    assert f'\nversion = "{rm.__version__}"\n' in (ROOT / "pyproject.toml").read_text()


def test_the_citation_names_this_version_and_the_paper():
    citation = yaml.safe_load((STAGED / "share/doc/gr-reedmuller/CITATION.cff").read_text())
    paper, = citation["references"]
    assert citation["version"] == rm.__version__
    assert paper["title"] in CITATION and paper["identifiers"][0]["value"] in CITATION
