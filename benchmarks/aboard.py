"""What `chainwatch run` and its broker cost, at a ship's real rates."""

import asyncio

from benchmarks.measuring import Row, cpu_s, family, resident_mb
from benchmarks.underway import Underway

SETTLING_S, MEASURED_S = 30, 180


def measure(folder):
    share, most_mb, bytes_a_day = asyncio.run(_run(folder))
    yield Row("`run`, two anchors at 10 Hz: CPU", f"{share:.1%}", "", "", "under 8 %", share < 0.08)
    yield Row("Its memory", f"{most_mb:.0f} MB", "", "", "under 200 MB", most_mb < 200)
    yield Row("Its journal", f"{bytes_a_day / 1e6:.0f} MB a day")


async def _run(folder):
    ship = Underway(folder)
    async with ship.running() as process:
        await _sail(ship, SETTLING_S)
        pids = family(process.pid)
        before_s = sum(map(cpu_s, pids))
        await _sail(ship, MEASURED_S)
        share = (sum(map(cpu_s, pids)) - before_s) / MEASURED_S
        most_mb = sum(map(resident_mb, pids))
    written = sum(file.stat().st_size for file in (folder / "data").glob("journal*"))
    return share, most_mb, written / (SETTLING_S + MEASURED_S) * 86_400


async def _sail(ship, seconds):
    for _ in range(seconds):
        ship.navigate()
        await asyncio.sleep(1)
