"""Time order: within a file whose clock misbehaves, and across files."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice

from edge.common.clock import iso
from monitor.recordings.stamps import DAY_S
from monitor.recordings.tally import Tally
from monitor.watch.inputs import ClockStep, Input, Timed

GPS_ERA_S = 1024 * 7 * DAY_S
"""A receiver counts weeks in ten bits, so an old one's date is out by just this much."""

LATE_S = 10
"""A line may be this much older than the one before it without the clock having moved."""
GAP_S = 30
_LONGEST_GAP_S = 366 * DAY_S
_MOST_HELD = 2000
_STEP_GRACE_S = 15

as_timed: Callable[[tuple[float, Input]], Timed] = partial(tuple.__new__, Timed)
"""Twice as quick as `Timed(time, given)`."""


def eras_between(earlier: float, later: float, within_days: float = 1) -> int:
    """How many times 1,024 weeks part two times, if that is all that parts them."""
    eras = round((later - earlier) / GPS_ERA_S)
    return eras if abs(later - earlier - eras * GPS_ERA_S) < within_days * DAY_S else 0


def shifted(stream: Iterator[Timed], by_s: float) -> Iterator[Timed]:
    return (Timed(time + by_s, given) for time, given in stream)


def steadied(
    stream: Iterator[Timed],
    name: str,
    tally: Tally,
    steps: Iterable[float] = (),
    keep_strays: bool = False,
) -> Iterator[Timed]:
    """Believes a jump in time only when the next time bears it out.

    A jump back is a step of the clock. A jump forward is a gap, unless it is over a year long
    or is among the known `steps`.

    With `keep_strays`, a reading with a wrong time takes the last good one; without, it is dropped.
    """
    first = list(islice(stream, 3))
    if not first:
        return
    middle = sorted(timed.time for timed in first)[len(first) // 2]
    last = middle if len(first) > 2 and abs(first[0].time - middle) > DAY_S else first[0].time
    held: list[Timed] = []
    for timed in chain(first, stream):
        time = timed.time
        if held:
            jumped = held[0].time
            if time == jumped and len(held) < _MOST_HELD:
                held.append(timed)
                continue
            if abs(time - jumped) < abs(time - last):
                yield from _after_jump(held, last, name, tally, steps)
                last = jumped
            else:
                tally.reject(name, None, f"{iso(jumped)} is out of place after {iso(last)}")
                yield from (Timed(last, stray.input) for stray in held if keep_strays)
            held = []
        if not -LATE_S <= time - last <= GAP_S:
            held.append(timed)
            continue
        if time > last:
            last = time
        yield timed
    if held and 0 < held[0].time - last < DAY_S:
        yield from held
    elif held:
        tally.reject(name, None, f"{iso(held[0].time)} is out of place after {iso(last)}")


def _after_jump(
    held: list[Timed], last: float, name: str, tally: Tally, steps: Iterable[float]
) -> list[Timed]:
    time = held[0].time
    if 0 < time - last < _LONGEST_GAP_S and all(abs(time - step) > LATE_S for step in steps):
        return held
    tally.note(f"{name}: the clock steps from {iso(last)} to {iso(time)}")
    return [Timed(time, ClockStep(by_s=time - last)), *held]


def merged(streams: list[Iterator[Timed]]) -> Iterator[Timed]:
    """By time. Files that were written by one clock take its step together, and as one."""
    if len(streams) == 1:
        yield from streams[0]
        return
    heads: list[tuple[float, int, Timed]] = []

    def queue(place: int, timed: Timed | None) -> None:
        if timed:
            due = timed.time
            if type(timed.input) is ClockStep:
                due += _STEP_GRACE_S - timed.input.by_s if timed.input.by_s < 0 else -_STEP_GRACE_S
            heapq.heappush(heads, (due, place, timed))

    for place, stream in enumerate(streams):
        queue(place, next(stream, None))
    last = heads[0][2].time if heads else 0
    while heads:
        _, place, timed = heapq.heappop(heads)
        if type(timed.input) is not ClockStep:
            yield timed
            last, until = timed.time, heads[0][0] if heads else math.inf
            # One file's lines come in runs, which need not go through the heap.
            for timed in streams[place]:
                if (time := timed.time) >= until or type(timed.input) is ClockStep:
                    queue(place, timed)
                    break
                yield timed
                last = time
            continue
        if not -LATE_S <= timed.time - last <= GAP_S:
            yield Timed(timed.time, ClockStep(by_s=timed.time - last))
            last = timed.time
            alike = [head for head in heads if _is_same_step(head[2], timed)]
            heads[:] = sorted(head for head in heads if head not in alike)
            for head in alike:
                queue(head[1], next(streams[head[1]], None))
        queue(place, next(streams[place], None))


def _is_same_step(one: Timed, other: Timed) -> bool:
    return type(one.input) is ClockStep and abs(one.time - other.time) < 2 * _STEP_GRACE_S
