"""How many processor cores this process may really use."""

import math
import os
from contextlib import suppress
from pathlib import Path

# Where a container sees its own quota of processor time, under cgroup version 2 and version 1.
_QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """The machine's cores, less those that its affinity or a container's quota rules out."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for names in _QUOTA_FILES:
        # No quota is written as `max` or as −1.
        with suppress(OSError, ValueError):
            quota, period = map(
                int, " ".join((cgroup / name).read_text() for name in names).split()
            )
            if quota > 0:
                return min(cores or 1, math.ceil(quota / period))
    return cores or 1
