"""A limit on how long algebra may run. SymPy has none, and signals need a POSIX main thread."""

import ctypes
import threading
import time
from collections.abc import Callable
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


def in_time(work: Callable[[], _Result], advice: str = ADVICE) -> _Result:
    """The result of `work`, which runs in a thread of its own and is stopped after SECONDS."""
    results: list[_Result] = []
    errors: list[Exception] = []
    begun, ended = threading.Event(), threading.Event()

    def run() -> None:
        try:
            begun.set()
            results.append(work())
        except _Expired:
            pass
        except Exception as error:
            errors.append(error)
        finally:
            ended.set()

    worker = threading.Thread(target=run, daemon=True)
    limit = time.process_time() + SECONDS
    worker.start()
    try:
        begun.wait()
        while not ended.wait(0.05) and time.process_time() < limit:
            pass
    finally:
        # This also runs when the user interrupts the cell. A finaliser can swallow one exception.
        while worker.is_alive() and not ended.is_set():
            thread = ctypes.c_ulong(worker.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_Expired))
            ended.wait(0.5)
    if results:
        return results[0]
    if errors:
        raise errors[0]
    raise SearchLimit(
        f"No closed form is practical: the algebra was stopped after {SECONDS:g} seconds. {advice}"
    )
