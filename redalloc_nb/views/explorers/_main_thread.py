"""Run a widget's long callback where the kernel's interrupt can reach it.

From JupyterLab 4.4 and ipykernel 7, callbacks run in a subshell, which is another thread. Python
gives an interrupt to the main thread alone, and the kernel ignores it there between cells.
"""

import asyncio
import signal
import threading
from collections.abc import Callable

from IPython.core.getipython import get_ipython


def run_interruptibly(work: Callable[[], None]) -> None:
    """Call `work` in the main thread and wait. It must catch its own KeyboardInterrupt."""
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None or threading.current_thread() is threading.main_thread():
        return work()

    async def listening() -> None:
        earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            work()
        finally:
            signal.signal(signal.SIGINT, earlier)

    asyncio.run_coroutine_threadsafe(listening(), kernel.io_loop.asyncio_loop).result()
