# SPDX-License-Identifier: GPL-3.0-or-later
"""Workers on a Dask distributed cluster."""
import asyncio
import concurrent.futures
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..common.optional import require
from .point import SimulationPoint
from .workers import Chunk, Workers, run_chunk

CONNECT_SECONDS = 5
RECOUNT_SECONDS = 5


def _first_line(error: BaseException) -> str:
    # These are one class only from Python 3.11.
    if isinstance(error, (TimeoutError, asyncio.TimeoutError, concurrent.futures.TimeoutError)):
        return "no answer in time"
    return (str(error).splitlines() or [type(error).__name__])[0]


class Cluster(Workers):
    """Runs chunks through a Client. Dask itself reruns those of a worker that dies."""

    def __init__(self, client: Any) -> None:
        """`client` is a distributed.Client, which stays open, or a scheduler's address."""
        distributed = require("distributed", "python3-distributed", "running on a cluster")
        self._owned = isinstance(client, str) and bool(client.strip())
        if self._owned:
            try:
                # A Client that is given a malformed address hangs as it is destroyed.
                distributed.comm.resolve_address(client)
                client = distributed.Client(client, timeout=CONNECT_SECONDS, set_as_default=False)
            except Exception as error:
                raise ConnectionError(f"cannot reach a Dask scheduler at '{client}': "
                                      f"{_first_line(error.__cause__ or error)}") from error
        elif not isinstance(client, distributed.Client):
            raise ValueError("client must be a distributed.Client or a scheduler's address")
        if client.status != "running":
            raise ValueError(f"the Dask client is {client.status}")
        self._client = client
        self._address = client.scheduler.address
        self._worker_errors = (distributed.KilledWorker, ImportError)
        self._slots = 0
        self._counted = 0.0

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (Exception, asyncio.CancelledError) as error:
            lost = (OSError, asyncio.CancelledError, concurrent.futures.CancelledError)
            if isinstance(error, lost) or self._client.status != "running":
                raise ConnectionError(f"lost the Dask scheduler at {self._address}") from error
            raise

    def slots(self) -> int:
        """The cluster's threads, which come and go. Waits until it has one."""
        if not self._slots or time.monotonic() > self._counted + RECOUNT_SECONDS:
            with self._plain_errors():
                while not (slots := sum(self._client.nthreads().values())):
                    print(f"waiting for a worker to join {self._address}", file=sys.stderr)
                    self._client.wait_for_workers(1)
            self._slots, self._counted = slots, time.monotonic()
        return self._slots

    def chunk_seconds(self) -> float:
        """How long a chunk must be for its handling not to matter."""
        # However large the cluster, the client handles about 50 chunks a second at most.
        return max(0.5, self.slots() / 50)

    def submit(self, chunk: Chunk) -> Any:
        """Queue `chunk`, earlier frames first, and return its ticket."""
        with self._plain_errors():
            return self._client.submit(run_chunk, chunk, pure=False, priority=-chunk.first)

    def collect(self, ticket: Any) -> SimulationPoint:
        """Wait for the counts of `ticket`."""
        with self._plain_errors():
            if (error := ticket.exception()) is None:
                return super().collect(ticket)
        if isinstance(error, self._worker_errors):
            raise OSError(f"a Dask worker failed: {_first_line(error)}") from error
        raise error.with_traceback(ticket.traceback())

    def discard(self, ticket: Any) -> None:
        """Give `ticket` up."""
        ticket.release()

    def close(self) -> None:
        """Close the client, if it was opened here."""
        if self._owned:
            self._client.close()
