import os
import signal

import pytest


@pytest.fixture(scope="session", autouse=True)
def signals_reach_children():
    """A child inherits the signals that nohup or a shell's & ignores, but never a handler."""
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGQUIT):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda number, frame: None)


@pytest.fixture(scope="session", autouse=True)
def private_caches(tmp_path_factory):
    """Each run of the tests fills caches of its own, and leaves the user's alone."""
    run = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        # Compiled models are written atomically, so all workers can share them.
        shared = run.parent if "PYTEST_XDIST_WORKER" in os.environ else run
        patch.setenv("GR_REEDMULLER_CACHE", str(shared / "models"))
        patch.setenv("REEDMULLER_TEST_HOME", str(tmp_path_factory.mktemp("home")))
        # No test may reach a real radio's driver.
        (shared / "drivers").mkdir(exist_ok=True)
        patch.setenv("SOAPY_SDR_ROOT", str(shared / "drivers"))
        patch.setenv("SOAPY_SDR_PLUGIN_PATH", str(shared / "drivers"))
        yield


@pytest.fixture(scope="session")
def stand_in_radios(private_caches):
    from radios import install_stand_ins
    install_stand_ins()
