"""Each notebook's running time and peak memory, kernel start and child processes included."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parent.parent))
from course import NOTEBOOKS, execute, read

SECONDS, MEGABYTES = 60, 500

print(f"| Notebook | Seconds | Share of {SECONDS} s | Peak MB | Share of {MEGABYTES} MB |")
print("|:--|--:|--:|--:|--:|")
with ThreadPoolExecutor(1) as pool:
    for path in NOTEBOOKS:
        start, peak = time.perf_counter(), 0
        run = pool.submit(execute, read(path))
        while not run.done():
            with suppress(psutil.NoSuchProcess):
                processes = psutil.Process().children(recursive=True)
                peak = max(peak, sum(each.memory_info().rss for each in processes) / 1e6)
            time.sleep(0.02)
        run.result()
        seconds = time.perf_counter() - start
        shares = f"{seconds:.1f} | {seconds / SECONDS:.0%} | {peak:.0f} | {peak / MEGABYTES:.0%}"
        print(f"| {path.stem} | {shares} |", flush=True)
