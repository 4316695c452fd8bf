"""What the benchmarks share: a row of results, and ways to time and weigh a process."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

CHAINWATCH = (sys.executable, "-m", "chainwatch")
# A child's peak memory starts from its parent's, so a small parent does the weighing.
_WEIGH = """
import resource, subprocess, sys

subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6)
"""


class Row(NamedTuple):
    work: str
    ours: str
    baseline: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {None: "", True: "met", False: "MISSED"}[self.met]
        return f"| {' | '.join([*self[:-1], verdict])} |"


def seconds_for(*command) -> float:
    """Processor time, which other work on the machine disturbs least."""
    before = os.times()
    run = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if run.returncode:
        raise RuntimeError(f"{command} failed: {run.stderr}")
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def cost_of(*command) -> Cost:
    run = subprocess.run((sys.executable, "-c", _WEIGH, *command), capture_output=True, text=True)
    if run.returncode:
        raise RuntimeError(f"{command} failed: {run.stderr}")
    return Cost(*map(float, run.stdout.split()))


def family(pid: int) -> list[int]:
    """The process and its children."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [pid, *(int(child) for file in lists for child in file.read_text().split())]


def cpu_s(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def resident_mb(pid: int) -> float:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6
