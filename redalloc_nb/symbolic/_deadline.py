"""A limit on how long algebra may run. SymPy has none, and signals need a POSIX main thread."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ..errors import SearchLimit

SECONDS = 4.0  # of processor time, so that a busy machine gives the same answers
ADVICE = (
    "Put in numbers with chain.subs({...}); then chain.curve(times) gives the numerical curve, "
    "and chain.mttf() the mean life."
)

_Result = TypeVar("_Result")


class _Expired(BaseException):
    """Like KeyboardInterrupt, it passes through any `except Exception` in SymPy."""


def in_time(work: Callable[[], _Result]) -> _Result:
    """The result of `work`, which runs in a thread of its own and is stopped after SECONDS."""
    outcome: Future[_Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=run, daemon=True)
    limit = time.process_time() + SECONDS
    try:
        worker.start()
    except RuntimeError:  # a Python with no threads, as in a browser, has no deadline
        return work()
    try:
        while not wait([outcome], 0.05).done and time.process_time() < limit:
            pass
    finally:  # also when the user interrupts the cell
        if not (finished := outcome.done()):
            _stop(worker)
    if finished:
        return outcome.result()
    raise SearchLimit(
        f"No closed form is practical: the algebra was stopped after {SECONDS:g} seconds. {ADVICE}"
    )


def _stop(worker: threading.Thread) -> None:
    # The exception may land in a finaliser, which prints "Exception ignored" and carries on.
    report = sys.unraisablehook
    sys.unraisablehook = lambda ignored: ignored.exc_type is _Expired or report(ignored)
    try:
        while worker.is_alive():
            thread = ctypes.c_ulong(worker.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Expired))
            worker.join(0.1)
    finally:
        sys.unraisablehook = report
