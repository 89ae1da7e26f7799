"""Local worker processes that stop when their study is interrupted or killed."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any, TypeVar

_T = TypeVar("_T")
_busy, _interrupted = threading.Event(), threading.Event()  # each worker has its own


class LocalPool(ProcessPoolExecutor):
    """A plain pool finishes its queued work after an interrupt, and outlives a killed parent."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers, initializer=_start_worker)

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        return super().submit(_unless_interrupted, fn, *args, **kwargs)


def _unless_interrupted(work: Callable[..., _T], *args: Any, **kwargs: Any) -> _T:
    try:
        _busy.set()
        if _interrupted.is_set():
            raise KeyboardInterrupt
        return work(*args, **kwargs)
    finally:
        _busy.clear()


def _start_worker() -> None:
    signal.signal(signal.SIGINT, _on_interrupt)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _on_interrupt(*_: Any) -> None:
    _interrupted.set()
    if _busy.is_set():  # an idle worker would die with a traceback
        raise KeyboardInterrupt


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
