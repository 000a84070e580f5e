# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from grc_canvas import load_platform, new_canvas


@pytest.fixture(scope="session")
def platform(tmp_path_factory):
    return load_platform(tmp_path_factory.mktemp("grc"))


@pytest.fixture
def add(platform):
    return new_canvas(platform)
