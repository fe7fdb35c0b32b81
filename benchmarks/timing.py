"""What the benchmarks share."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

from threadpoolctl import threadpool_limits


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest time in seconds, on one core, and the last result."""
    seconds = []
    with threadpool_limits(1):
        for _ in range(repeats):
            started = time.perf_counter()
            result = work()
            seconds.append(time.perf_counter() - started)
    return min(seconds), result


def in_fresh_process(imports: str, statement: str) -> tuple[float, float]:
    """The statement's seconds, and the whole process's peak memory in MB. Linux only."""
    code = (
        f"import re, time; {imports}; started = time.perf_counter(); {statement}; "
        "print(time.perf_counter() - started, "
        r"re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1])"
    )
    seconds, peak_kb = subprocess.check_output([sys.executable, "-c", code]).split()[-2:]
    return float(seconds), int(peak_kb) / 1000


def report(name: str, ours_s: float, baseline_s: float, remark: str = "") -> None:
    ratio = baseline_s / ours_s
    print(f"{name}: {ours_s:.3g} s, baseline {baseline_s:.3g} s, ratio {ratio:.2f}. {remark}")
