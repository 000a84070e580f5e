# SPDX-License-Identifier: GPL-3.0-or-later
import pytest


@pytest.fixture(scope="session", autouse=True)
def model_cache(tmp_path_factory):
    """Each run of the tests compiles its own models, and leaves the user's alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GR_REEDMULLER_CACHE", str(tmp_path_factory.mktemp("models")))
        yield
