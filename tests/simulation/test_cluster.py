# SPDX-License-Identifier: GPL-3.0-or-later
"""A real Dask scheduler and worker processes, on loopback."""
import io
import os
import signal
import socket
import subprocess
import sys

import pytest
from support import command_json, refusal

from gnuradio import reedmuller as rm
from gnuradio.reedmuller.simulation import SimulationResult, chunking

distributed = pytest.importorskip("distributed")

DECODER = rm.Decoder(rm.Code(5, 2), "iupa", fixed_point=rm.FixedPoint())
FLAGS = ["simulate", "-m", 5, "-r", 2, "--fixed-point", "3:2", "--ebn0", "2,3"]

# With no nanny to restart it.
WORKER = """
import asyncio, sys
from distributed import Worker
async def main():
    async with Worker(sys.argv[1], nthreads=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
                      local_directory=sys.argv[2], memory_limit=0) as worker:
        await worker.finished()
asyncio.run(main())
"""


@pytest.fixture
def scheduler():
    with distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", protocol="tcp://", scheduler_port=0,
            dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False},
            silence_logs=100) as cluster:
        yield cluster


@pytest.fixture
def start_worker(scheduler, tmp_path):
    started = []

    def start():
        started.append(subprocess.Popen(
            [sys.executable, "-c", WORKER, scheduler.scheduler_address, tmp_path],
            stderr=subprocess.DEVNULL))
        return started[-1]

    yield start
    for worker in started:
        worker.kill()
        worker.wait()


def test_a_run_that_loses_a_worker_has_the_counts_of_one_machine(scheduler, start_worker,
                                                                 monkeypatch):
    victim, _ = start_worker(), start_worker()
    expected = rm.simulate(DECODER, [2, 3], errors=500).points
    monkeypatch.setattr(chunking, "_chunk_size", lambda *_: 1000)

    with distributed.Client(scheduler.scheduler_address, timeout=120) as client:
        client.wait_for_workers(2, timeout=240)
        (address,) = [name for name, pid in client.run(os.getpid).items() if pid == victim.pid]
        submit, submitted = client.submit, []

        def submit_and_kill(*arguments, **options):
            """Freeze the victim, so that it surely dies holding the fourth chunk."""
            submitted.append(arguments)
            if len(submitted) != 4:
                return submit(*arguments, **options)
            victim.send_signal(signal.SIGSTOP)
            future = submit(*arguments, workers=[address], allow_other_workers=True, **options)
            while future.key not in str(client.processing([address])):
                assert not future.done()
            victim.kill()
            return future

        monkeypatch.setattr(client, "submit", submit_and_kill)
        assert rm.simulate(DECODER, [2, 3], errors=500, client=client).points == expected
        assert victim.wait(60) == -signal.SIGKILL
        assert len(client.nthreads()) == 1
        wrapped = {expected[0].decoder: lambda soft: DECODER.decode_detailed(soft)}
        assert rm.simulate(wrapped, [2, 3], errors=500, client=client,
                           code=DECODER.code).points == expected

    found = command_json(*FLAGS, "--errors", 500, "--scheduler", scheduler.scheduler_address)
    assert ([(point["frames"], point["bit_errors"]) for point in found["points"]]
            == [(point.frames, point.bit_errors) for point in expected])


def test_failures_of_the_cluster_are_named_and_lose_no_work(scheduler, start_worker, tmp_path,
                                                            monkeypatch):
    start_worker()
    out = tmp_path / "run.json"

    class LosesSchedulerAtFirstRow(io.StringIO):
        def flush(self):
            if len(self.getvalue().splitlines()) > 2:
                scheduler.close()

    def broken(soft):
        raise FileNotFoundError("my table")

    with distributed.Client(scheduler.scheduler_address, timeout=120) as client:
        with monkeypatch.context() as patch, pytest.raises(OSError, match="worker has.*not 0.1"):
            patch.setattr(chunking, "__version__", "0.1")
            rm.simulate(DECODER, 2, client=client)
        with pytest.raises(FileNotFoundError, match="my table"):
            rm.simulate(broken, 2, code=DECODER.code, client=client)
    with pytest.raises(ConnectionError, match="lost the Dask scheduler"):
        rm.simulate(DECODER, [2, 3], client=scheduler.scheduler_address, out=out,
                    progress=LosesSchedulerAtFirstRow())
    assert SimulationResult.load(out).points == rm.simulate(DECODER, 2).points


def test_an_unreachable_scheduler_gets_one_line_and_the_result_stays(tmp_path):
    out = tmp_path / "run.json"
    rm.simulate(DECODER, 1, out=out)
    before = out.read_bytes()
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        line = refusal(*FLAGS, "--scheduler", address, "--out", out, "--overwrite")
        assert "scheme" in refusal(*FLAGS, "--scheduler", address.replace("tcp", "http"))
    assert f"cannot reach a Dask scheduler at '{address}'" in line
    assert out.read_bytes() == before
