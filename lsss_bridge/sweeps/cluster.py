"""A Dask cluster in place of the threads.

Each worker has a copy of the live unknowns, and is sent only the new zeros. A worker whose copy is
missing or behind says so in place of a result, and gets a whole one. Rows stay where they are made.
"""

import logging
import signal
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from lsss_bridge.base import memory, runtime
from lsss_bridge.base.errors import ClusterError, LsssError, UsageError, warn
from lsss_bridge.base.rows import Rows
from lsss_bridge.files import scratch
from lsss_bridge.sweeps.live import Live, Zeros
from lsss_bridge.sweeps.workers import Transform, Workers, working

T = TypeVar("T")
R = TypeVar("R")
_PATIENCE = 10  # seconds, for the scheduler's answer
_MOST_TRIES = 10
_copies: dict[str, tuple[int, Live]] = {}
"""On a worker: for each run, the version of the live unknowns that it has, and those."""


class _Behind(NamedTuple):
    worker: str


def _install(run: str, version: int, live: Live | None) -> None:
    _copies.pop(run, None)
    if live:
        live.bits = live.bits.copy()  # what has come over the network may be read-only
        _copies[run] = version, live


def _catch_up(run: str, version: int, zeros: Zeros) -> None:
    if run in _copies and _copies[run][0] == version - 1:
        _copies[run][1].remove(zeros)
        _copies[run] = version, _copies[run][1]


def _alone(function: Callable[..., R], *arguments: Any) -> R:
    with runtime.settings(threads=1):
        return function(*arguments)


def _with_live(run: str, version: int, function: Callable[[Live, T], R], item: T) -> R | _Behind:
    from distributed import get_worker

    held, live = _copies.get(run, (None, None))
    return _alone(function, live, item) if held == version else _Behind(get_worker().address)


def _transformed(run: str, version: int, function: Transform[R], held: Any) -> tuple[Any, Any]:
    """Rows travel in a pair with a report, so that they stay if the worker is behind."""
    result = _with_live(run, version, function, held[0])
    return (held[0], result) if isinstance(result, _Behind) else result


class Cluster(Workers):
    is_local = False

    def __init__(self, client: Any) -> None:
        self._client, self._run = client, uuid.uuid4().hex
        self._live: Live | None = None
        self._version = 0
        self._has_warned = False

    def width(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def _on_workers(self, function: Callable[..., None], *more: Any, workers: Any = None) -> int:
        """Call the function on every worker, or on these, and return their number. One on which
        it fails is behind, and will say so."""
        arguments = function, self._run, self._version, *more
        return len(self._client.run(*arguments, workers=workers, on_error="return"))

    def _can_send(self, function: object) -> bool:
        import cloudpickle

        try:
            cloudpickle.dumps(function)
        except Exception:  # python-flint's polynomials, or whatever a plugin holds
            if not self._has_warned:
                warn("some tasks cannot be sent to the cluster, such as those with parameters")
            self._has_warned = True
            return False
        return True

    def _share(self, live: Live, reports: Sequence[object] = ()) -> None:
        behind = {report.worker for report in reports if isinstance(report, _Behind)}
        if live is not self._live:
            self._live, self._version = live, self._version + 1
            self._on_workers(_install, live)
        elif behind := behind.intersection(behind and self._client.nthreads()):
            self._on_workers(_install, live, workers=list(behind))

    def close(self) -> None:
        self._on_workers(_install, None)

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        futures = [self._client.submit(_alone, function, item, pure=False) for item in items]
        while futures:
            yield futures.pop(0).result()

    def map_with(self, live: Live, function: Callable[[Live, T], R], items: Sequence[T]) -> list[R]:
        if not self._can_send(function):
            return super().map_with(live, function, items)
        results: list[Any] = [_Behind("")] * len(items)
        for _ in range(_MOST_TRIES):
            self._share(live, results)
            todo = [k for k, result in enumerate(results) if isinstance(result, _Behind)]
            task = _with_live, self._run, self._version, function
            futures = [self._client.submit(*task, items[k], pure=False) for k in todo]
            for k, result in zip(todo, self._client.gather(futures), strict=True):
                results[k] = result
            if not any(isinstance(result, _Behind) for result in results):
                return results
        raise ClusterError("the workers keep losing what they were sent", "See their logs.")

    def remove(self, live: Live, found: Sequence[Zeros]) -> int:
        if found and live is self._live and len((zeros := Zeros.joined(found)).places):
            self._version += 1
            told = self._on_workers(_catch_up, zeros)
            self.exchanged += sum(part.nbytes for part in found) + told * zeros.nbytes
        return super().remove(live, found)

    def _held(self, rows: Any) -> Any:
        if not isinstance(rows, Rows):
            return rows
        return self._client.scatter([(rows, None)], hash=False)[0]

    def transform(
        self, live: Live, tasks: Sequence[tuple[Transform[R], Any]], file: scratch.StoredRows
    ) -> list[tuple[Any, R] | None]:
        results: list[Any] = [(_unless_lost(self._held, rows), _Behind("")) for _, rows in tasks]
        for _ in range(_MOST_TRIES):
            self._share(live, [result[1] for result in results if result])
            todo = [
                k for k, result in enumerate(results) if result and isinstance(result[1], _Behind)
            ]
            if not todo:
                return results
            started = [_unless_lost(self._start, tasks[k][0], results[k][0]) for k in todo]
            for k, futures in zip(todo, started, strict=True):
                report = futures and _unless_lost(futures[1].result)
                results[k] = report and (futures[0], report)
        raise ClusterError("the workers keep losing what they were sent", "See their logs.")

    def _start(self, function: Transform[R], held: Any) -> tuple[Any, Any]:
        if held is None:
            raise CancelledError
        pair = self._client.submit(
            _transformed, self._run, self._version, function, held, pure=False
        )
        return pair, self._client.submit(itemgetter(1), pair, pure=False)

    def fetch(self, handle: Any) -> Rows | None:
        pair = _unless_lost(handle.result)
        return Rows.joined([pair[0]]) if pair else None


def _unless_lost(function: Callable[..., Any], *arguments: Any) -> Any:
    """The function's result, or None if the data that it needs went with a worker."""
    from distributed import KilledWorker

    with suppress(CancelledError, KilledWorker, OSError):
        return function(*arguments)
    return None


@contextmanager
def _interrupt_held_back() -> Iterator[None]:
    """Ctrl-C waits until the block ends, and the processes that start in it never get one.

    A terminal sends it to them all, but only this one can end the others in good order.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # whose start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _local_cluster(count: int, stack: ExitStack) -> Any:
    import tempfile

    import dask
    from distributed import LocalCluster

    with _interrupt_held_back():
        with scratch.writing() as folder:
            own = tempfile.TemporaryDirectory("", "lsss-", folder, ignore_cleanup_errors=True)
        stack.enter_context(dask.config.set(temporary_directory=stack.enter_context(own)))
        cluster = LocalCluster(
            n_workers=count,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            memory_limit=max(memory.budget() // count, 1 << 30),
            silence_logs=logging.CRITICAL,
        )
        return stack.enter_context(cluster)


@contextmanager
def connected(address: str | None, workers: int | None) -> Iterator[None]:
    """Have the scheduler at this address, or so many new local workers, do the tasks."""
    try:
        import dask
        from distributed import Client, KilledWorker
    except ImportError:
        raise UsageError(
            "a cluster needs Dask", "Install lsss-bridge with its extra [cluster]."
        ) from None
    with ExitStack() as stack:
        quiet = {"distributed.admin.large-graph-warning-threshold": "1TB"}
        stack.enter_context(dask.config.set(quiet))
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        target = address or _local_cluster(workers or 1, stack)
        try:
            client = stack.enter_context(Client(target, timeout=_PATIENCE, set_as_default=False))
        except (OSError, ValueError) as error:
            hint = "Give the address that the scheduler printed, such as tcp://host:8786."
            raise ClusterError(f"cannot reach the scheduler at {address}: {error}", hint) from None
        if not client.nthreads():
            warn("the cluster has no workers yet; waiting for one")
        cluster = Cluster(client)
        try:
            client.wait_for_workers(1)
            with working(cluster):
                yield
            cluster.close()
        except (LsssError, BrokenPipeError):
            cluster.close()
            raise
        except (CancelledError, KilledWorker, ConnectionError, ImportError) as error:
            hint = "The workers need the same lsss-bridge as this machine. See their logs."
            raise ClusterError(
                f"the cluster failed: {type(error).__name__}: {error}", hint
            ) from error
