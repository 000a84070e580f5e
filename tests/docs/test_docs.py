# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's python and sh blocks run, and its links lead somewhere."""
import re
import subprocess
import sys

import pytest

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INTERPRETERS = {"python": [sys.executable], "sh": ["bash", "-eo", "pipefail"]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.M | re.S)


def runnable():
    for page in PAGES:
        for language, interpreter in INTERPRETERS.items():
            if code := "\n".join(blocks(page, language)):
                yield pytest.param([*interpreter, "-c", code], id=f"{page.name}-{language}")


@pytest.mark.parametrize("program", list(runnable()))
def test_examples_run(program, tmp_path):
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True, errors="replace",
                          stdin=subprocess.DEVNULL, timeout=300)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
