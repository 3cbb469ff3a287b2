"""Describes the machine, from Linux's own files, and sizes the arrays for it."""

import os
import platform
import re
from pathlib import Path

CPUS = Path("/sys/devices/system/cpu")
# At a scale of 1 the median array has about 250 MB, and the largest 2.5 GB.
CACHE_BYTES_AT_SCALE_1 = 75e6
THREADS_AT_SCALE_1 = 32
MEMORY_BYTES_AT_SCALE_1 = 7e9


def found(path: str, pattern: str) -> str:
    """The first group of `pattern` in a file, or nothing."""
    text = Path(path).read_text() if Path(path).exists() else ""
    match = re.search(pattern, text, re.MULTILINE)
    return match[1] if match else ""


def caches() -> dict[int, list[int]]:
    """For each level, the bytes of each data cache."""
    distinct: dict[tuple[int, str], int] = {}
    for cache in CPUS.glob("cpu[0-9]*/cache/index*"):
        size = found(f"{cache}/size", r"(\d+)K")
        if size and found(f"{cache}/type", "(Data|Unified)"):
            level = int(found(f"{cache}/level", r"(\d+)"))
            distinct[level, found(f"{cache}/shared_cpu_list", "(.+)")] = 1024 * int(size)
    levels: dict[int, list[int]] = {}
    for (level, _), size_in_bytes in sorted(distinct.items()):
        levels.setdefault(level, []).append(size_in_bytes)
    return levels


def physical_memory() -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def usable_memory() -> float:
    """What is free now, within the limit of a container."""
    free = found("/proc/meminfo", r"^MemAvailable:\s*(\d+)")
    limit = found("/sys/fs/cgroup/memory.max", r"^(\d+)")
    return min(1024 * int(free) if free else physical_memory() / 2, float(limit or "inf"))


def scale_for(threads: int) -> float:
    """Large arrays must outgrow the caches and give every thread work, and two must fit."""
    last_level = max(map(sum, caches().values()), default=0)
    wanted = max(0.5, last_level / CACHE_BYTES_AT_SCALE_1, threads / THREADS_AT_SCALE_1)
    return max(round(min(wanted, usable_memory() / MEMORY_BYTES_AT_SCALE_1), 2), 0.01)


def describe() -> dict[str, str]:
    processor = found("/proc/cpuinfo", r"^model name\s*: (.*)") or platform.machine()
    if found("/proc/cpuinfo", r"^flags.* (hypervisor)"):
        processor += ", in a virtual machine"
    nodes = len(list(Path("/sys/devices/system/node").glob("node[0-9]*"))) or 1
    huge_pages = found("/sys/kernel/mm/transparent_hugepage/enabled", r"\[(\w+)\]") or "unknown"
    return {
        "Processor": f"{processor}; {os.cpu_count()} hardware threads",
        "Caches": "; ".join(
            f"L{level}: {len(sizes)} x {max(sizes) // 1024} KiB"
            for level, sizes in caches().items()
        ),
        "Memory": f"{physical_memory() / 2**30:.0f} GiB; NUMA nodes: {nodes}; "
        f"transparent huge pages: {huge_pages}",
        "System": found("/etc/os-release", r'^PRETTY_NAME="(.*)"') or platform.system(),
    }
