"""Workers of a Dask cluster. The scheduler repeats a task whose worker has died."""

import logging
import pickle
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from distributed.utils import silence_logging_cmgr

from deduction.base.errors import DeductionError
from deduction.base.version import __version__
from deduction.corpora import Sentence
from deduction.pipeline.remote import Desk, Order, Reply, died

CONNECT_SECONDS = 10
IDLE_SECONDS = 60
"""How long a cluster may be without any worker."""
_POLL = 1.0
_ATTEMPTS = 3


class _Delivery(WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to every worker once, also to one that joins later."""

    def __init__(self, order: Order) -> None:
        self.order, self.version = order, __version__

    def setup(self, worker: Any) -> None:
        self.desk = Desk(self.order)


def _work(plugin: str, pickled: bytes) -> Reply:
    delivery: _Delivery = get_worker().plugins[plugin]
    if delivery.version != __version__:
        return [], DeductionError(
            f"A worker has deduction {__version__}, and this machine {delivery.version}. Install one version."
        )
    return delivery.desk.work(pickle.loads(pickled))


class _Cluster:
    def __init__(self, client: Any, plugin: str) -> None:
        self.client, self.plugin = client, plugin
        self._counted = self._size = 0

    @property
    def size(self) -> int:
        if self._counted != (now := int(time.monotonic())):
            self._counted, self._size = now, len(self.client.nthreads())
        return max(self._size, 1)

    def submit(self, sentences: Sequence[Sentence]) -> Any:
        # As bytes, because Dask would search every word of a list for tasks.
        return self.client.submit(_work, self.plugin, pickle.dumps(sentences), pure=False)

    def result(self, ticket: Any, sentences: Sequence[Sentence]) -> Reply:
        busy = time.monotonic()
        while time.monotonic() - busy < IDLE_SECONDS:
            try:
                reply: Reply = ticket.result(timeout=_POLL)
                return reply
            except KilledWorker:
                raise died(sentences) from None
            except TimeoutError:
                busy = time.monotonic() if self.client.nthreads() else busy
        raise DeductionError(
            f"The cluster has had no worker for {IDLE_SECONDS} s. "
            f"Start one: dask worker {self.client.scheduler.address} --nthreads 1"
        )


def _deliver(client: Any, order: Order, plugin: str) -> None:
    """The scheduler reports a broken connection if a worker dies before it has the plugin."""
    for _ in range(_ATTEMPTS - 1):
        with suppress(OSError):
            client.register_plugin(_Delivery(order), name=plugin)
            return
        time.sleep(_POLL)
    client.register_plugin(_Delivery(order), name=plugin)


@contextmanager
def cluster_workers(order: Order, address: str) -> Iterator[_Cluster]:
    # Dask would log a traceback for each attempt to reach a scheduler that is gone.
    with silence_logging_cmgr(logging.CRITICAL), _connected(order, address) as cluster:
        yield cluster


@contextmanager
def _connected(order: Order, address: str) -> Iterator[_Cluster]:
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DeductionError(
            f"No Dask scheduler answers at {address}: {error}. An address looks like tcp://host:8786."
        ) from None
    plugin = f"deduction-{uuid.uuid4().hex}"
    try:
        _deliver(client, order, plugin)
        yield _Cluster(client, plugin)
    except ModuleNotFoundError as error:
        raise DeductionError(
            f"{error} on the cluster. Install deduction on its scheduler and workers."
        ) from None
    except (CancelledError, OSError) as error:
        raise DeductionError(f"The scheduler at {address} is gone: {error}") from None
    finally:
        if client.status == "running":
            with suppress(OSError, ValueError):
                client.unregister_worker_plugin(plugin)
        client.close()
