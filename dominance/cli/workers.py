"""Worker processes that end with the command."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from dominance.errors import DominanceError

__all__ = ["worker_pool"]


@contextmanager
def worker_pool(workers: int) -> Iterator[Executor | None]:
    """Ctrl-C reaches only this process, which then ends the workers without waiting for them."""
    if workers == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    with _Pool(workers, multiprocessing.get_context("spawn"), _prepare_worker) as pool:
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
        """Start any new worker with Ctrl-C blocked, since it takes a while to ignore it."""
        if sys.platform == "win32":
            return super().submit(*args, **options)
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return super().submit(*args, **options)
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
