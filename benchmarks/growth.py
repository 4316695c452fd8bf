"""A monitor through ten simulated days; then replay, report and restart on one day and on ten.

The real monitor runs on a clock moved by hand, and is fed two anchors at 1 Hz and the navigation
directly. A simulated hour is played forwards and backwards, so that the ship never jumps.
"""

import asyncio
import math
import multiprocessing
import os
import sqlite3
import time
from contextlib import closing, suppress
from functools import partial
from itertools import cycle, groupby

from benchmarks.measuring import CHAINWATCH, Row, cost_of, resident_mb
from edge.common.clock import Clock
from monitor.service.monitor import serve_monitor
from monitor.service.settings import MonitorSettings
from monitor.simulator import Simulation
from monitor.simulator.recording import write_vessel
from monitor.store.database import FILE_NAME
from monitor.store.journal import Journal
from tests.parts import Chainwatch, eventually, free_port
from tests.parts.servers import Mosquitto

DAYS, DAY_S = 10, 86_400
RIDING_FROM_S, HOUR_S = 2400, 3600
LAG_S = 1200  # Twice this fits in the journal's queue, so a slow disk loses nothing.
NOISE_MB = 5
MOST_TIMES, LONGEST_REPORT_S = 11, 60
JOURNALS = ("one-day", "data")


class HandClock(Clock):
    def __init__(self):
        super().__init__()
        self.time = float(int(time.time()) - (DAYS + 1) * DAY_S)

    def now(self):
        return self.time

    steady = now


def measure(folder):
    with closing(Mosquitto(folder / "broker")) as broker:
        port = broker.start().port
        # A process of its own, so that its memory is the monitor's alone.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            daily_mb = pool.apply(_sail, (folder, port))
        # The trend holds 24 hours, so the monitor is full-grown only after the first day.
        first_mb, last_mb = daily_mb[1], daily_mb[-1]
        figures = (f"{last_mb:.0f} MB", f"day 2: {first_mb:.0f} MB", f"{last_mb / first_mb:.2f}×")
        yield Row(f"Memory on day {DAYS}", *figures, "no growth", last_mb - first_mb < NOISE_MB)
        yield from reviews(folder)
        day_s, all_s = (_restart_s(folder / name, port) for name in JOURNALS)
        figures = (f"{all_s:.1f} s", f"one day: {day_s:.1f} s", f"{all_s / day_s:.1f}×")
        yield Row(f"Restart, {DAYS} days", *figures, "about 1×", all_s < 1.2 * day_s)


def reviews(folder):
    """Of the two journals, which can be kept and measured again."""
    for work, command, longest_s in (
        ("Report", ("report", "-o", folder / "report.html"), LONGEST_REPORT_S),
        ("Replay", ("replay", "--json"), math.inf),
    ):
        day, whole = (cost_of(*CHAINWATCH, *command, "--data-dir", folder / n) for n in JOURNALS)
        times = whole.seconds / day.seconds
        figures = (f"{whole.seconds:.1f} s", f"one day: {day.seconds:.1f} s", f"{times:.1f}×")
        target = f"at most {MOST_TIMES}×" + f", and {longest_s} s" * math.isfinite(longest_s)
        met = times <= MOST_TIMES and whole.seconds <= longest_s
        yield Row(f"{work}, {DAYS} days", *figures, target, met)
        day_mb, all_mb = day.peak_mb, whole.peak_mb
        figures = (f"{all_mb:.0f} MB", f"one day: {day_mb:.0f} MB", f"{all_mb / day_mb:.2f}×")
        yield Row("Its peak memory", *figures, "no growth", all_mb - day_mb < NOISE_MB)


def _sail(folder, port):
    return asyncio.run(_feed_the_monitor(folder, port))


async def _feed_the_monitor(folder, port):
    run, clock, on_duty = Simulation("two-anchors", rate_hz=1), HandClock(), asyncio.Queue()
    write_vessel(run.vessel, folder / "vessel.toml")
    timed = run.readings(RIDING_FROM_S + HOUR_S)
    hour = [[t.input for t in same] for _, same in groupby(timed, lambda t: t.time)][-HOUR_S:]
    settings = MonitorSettings(
        data_dir=folder / "data", broker={"port": port}, bridge={"port": free_port()}
    )
    serving = serve_monitor(folder / "vessel.toml", settings, clock, on_duty.put_nowait)
    monitor = asyncio.create_task(serving)
    live, daily_mb = await on_duty.get(), []
    for second, readings in zip(range(1, DAYS * DAY_S + 1), cycle(hour + hour[::-1])):
        clock.time += 1
        for reading in readings:
            live.feed(clock.time, reading)
        if second % 20 == 0:
            await asyncio.sleep(0.001)  # The journal's thread needs its turn.
        if second % LAG_S == 0:
            await eventually(partial(_has_reached, folder / "data", clock.time - LAG_S))
        if second % DAY_S == 0:
            daily_mb.append(resident_mb(os.getpid()))
        if second == DAY_S:
            await asyncio.sleep(0.5)
            _copy_journal(folder / "data", folder / "one-day")
    assert "store_fault" not in {alert.alert for alert in live.watch.alerts()}
    monitor.cancel()
    with suppress(asyncio.CancelledError):
        await monitor
    return daily_mb


def _has_reached(data_dir, moment):
    with Journal(data_dir) as journal:
        return (span := journal.span()) and span[1] >= moment


def _copy_journal(data_dir, to_dir):
    to_dir.mkdir()
    with closing(sqlite3.connect(data_dir / FILE_NAME)) as journal:
        journal.execute("VACUUM INTO ?", (str(to_dir / FILE_NAME),))


def _restart_s(data_dir, port):
    folder, display, times_s = data_dir.parent, free_port(), []
    (folder / "monitor.toml").write_text(f"broker.port = {port}\nbridge.port = {display}\n")
    with closing(Chainwatch(folder)) as command:
        for _ in range(3):
            began = time.perf_counter()
            monitor = command.start("monitor", "--data-dir", data_dir)
            monitor.wait_for_url(f"http://127.0.0.1:{display}/api/state")
            times_s.append(time.perf_counter() - began)
            monitor.stop()
    return min(times_s)
