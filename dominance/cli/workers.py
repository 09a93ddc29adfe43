"""Worker processes that end with the command."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from dominance.base.errors import DominanceError


@contextmanager
def worker_pool(workers: int) -> Iterator[Executor | None]:
    """Ctrl-C reaches only this process, which then ends the workers without waiting for them."""
    if workers == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    with _terminal_signals_blocked():  # This starts the process that tracks the pool's locks.
        pool = _Pool(workers, multiprocessing.get_context("spawn"), _prepare_worker)
    with pool:
        try:
            yield pool
        except BrokenExecutor:
            raise DominanceError("A worker died, perhaps for lack of memory.") from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


class _Pool(ProcessPoolExecutor):
    def submit(self, /, *args: Any, **options: Any) -> Future[Any]:
        # This may start a worker, which takes a while to ignore Ctrl-C.
        with _terminal_signals_blocked():
            future = super().submit(*args, **options)
        future.cancel = partial(_let_go, future)  # type: ignore[method-assign]
        return future


def _let_go(future: Future[Any]) -> bool:
    """Cancel nothing: ending the workers ends all work, and Python 3.11 would print a traceback."""
    # An interrupted `wait` may have kept this lock. It refuses any thread but its owner.
    with suppress(RuntimeError):
        future._condition.release()
    return False


@contextmanager
def _terminal_signals_blocked() -> Iterator[None]:
    """Hold Ctrl-C and hang-ups back from this thread, and from the processes that it starts."""
    if sys.platform == "win32":
        yield
        return
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGHUP])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed outright cannot end its workers, so each watches for that."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
