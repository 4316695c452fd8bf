"""Tells the watch of the ships and the hazards round her. Neither job can delay it, or end it."""

import asyncio
import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated, NoReturn

from pydantic import Field, ValidationError

from edge.common.tomlfile import Table
from edge.nmea.sentence import Damaged
from edge.wire.lenient import read_leniently
from edge.wire.messages import LARGEST_MESSAGE_BYTES, Ais
from monitor.live import LiveWatch
from monitor.physics.geo import Place, Plane
from monitor.traffic.excerpt import excerpt
from monitor.traffic.hazards import Hazards
from monitor.traffic.neighbours import neighbours
from monitor.traffic.picture import Traffic
from monitor.traffic.reports import Particulars, Report
from monitor.watch.inputs import (
    CHART_EVERY_S,
    NEIGHBOURS_AT_LEAST_EVERY_S,
    Chart,
    Input,
    Neighbours,
)

MOST_SHIPS = 3000
MOST_WAITING = 64
"""Messages. A megabyte at most."""
_NEIGHBOURS_EVERY_S = 10
_SILENT_S = 420
"""A ship at anchor has then missed two reports."""
_LOOK_EVERY_S = 2
_MOVED_M = 1000
_MOVED_AMONG_MANY_M = 200
"""What did not fit in the chart may lie close by."""

Feed = Callable[[Input], None]


class SurroundingsSettings(Table):
    hazards: Annotated[tuple[Path, ...], Field(max_length=20)] = ()
    own_mmsi: Annotated[int, Field(gt=0, lt=10**9)] | None = None


class AisListener:
    def __init__(self, live: LiveWatch, feed: Feed, own_mmsi: int | None) -> None:
        self._live, self._feed, self._own_mmsi = live, feed, own_mmsi
        self._waiting: deque[tuple[float, bytes]] = deque()
        self._has_some = asyncio.Event()
        self._has_news = asyncio.Event()
        self._heard_at = -math.inf
        self.traffic = Traffic(MOST_SHIPS)

    def take(self, payload: bytes, retained: bool) -> None:
        """Only queues it. A retained message may be years old."""
        if retained or len(payload) > LARGEST_MESSAGE_BYTES or len(self._waiting) >= MOST_WAITING:
            self.traffic.left_out["message refused"] += 1
        else:
            self._waiting.append((self._live.clock.steady(), payload))
            self._has_some.set()

    async def run(self) -> None:
        await self._has_some.wait()
        # pyais takes 0.4 s to import, and a ship with no AIS need not hold it in memory.
        await asyncio.to_thread(import_module, "monitor.traffic.decoding")
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._listen())
            tasks.create_task(self._tell())

    async def _listen(self) -> NoReturn:
        from monitor.traffic.decoding import Decoder

        left_out = self.traffic.left_out
        decoder = Decoder(left_out)
        while True:
            await self._has_some.wait()
            time, payload = self._waiting.popleft()
            if not self._waiting:
                self._has_some.clear()
            try:
                batch = read_leniently(Ais.model_validate_json, payload)
            except ValidationError:
                left_out["message refused"] += 1
                continue
            left_out["dropped by the sender"] += batch.dropped
            for sentence in batch.sentences:
                await asyncio.sleep(0)  # A load that has come meanwhile goes first.
                try:
                    messages = decoder.decode(sentence, time, batch.feed)
                except Damaged:
                    left_out["damaged"] += 1
                    continue
                self._own_mmsi = decoder.own_mmsi or self._own_mmsi
                for message in messages:
                    if isinstance(message, Report | Particulars):
                        # Her own reports go on when the receiver has failed.
                        if message.mmsi != self._own_mmsi:
                            self._heard_at = time
                        event = self.traffic.hear(message)
                        if event and event.event == "dragging":
                            self._has_news.set()

    async def _tell(self) -> NoReturn:
        clock, watch = self._live.clock, self._live.watch
        began, quiet_until = clock.steady(), -math.inf
        while True:
            await clock.sleep(1)
            with suppress(TimeoutError):
                async with asyncio.timeout((_NEIGHBOURS_EVERY_S - 1) / clock.speed):
                    await self._has_news.wait()
            self._has_news.clear()
            if (circle := watch.surroundings().circle) is None:
                continue
            now, place = clock.steady(), watch.place or circle.centre
            ships = neighbours(self.traffic, now, place, circle, self._own_mmsi)
            if ships or now >= quiet_until:
                silent = now - self._heard_at > _SILENT_S
                self._feed(Neighbours(ships=ships, listened_s=round(now - began), silent=silent))
                quiet_s = 0 if ships else NEIGHBOURS_AT_LEAST_EVERY_S - _NEIGHBOURS_EVERY_S
                quiet_until = now + quiet_s


async def keep_charted(live: LiveWatch, feed: Feed, hazards: Hazards) -> NoReturn:
    """The chart is told again and again, so that a replay can begin anywhere in the journal."""
    centre: Place | None = None
    chart, told, told_at = Chart(), None, -math.inf
    while True:
        if place := live.watch.place:
            moved_m = math.hypot(*Plane(centre).metres(place)) if centre else math.inf
            if moved_m > (_MOVED_AMONG_MANY_M if chart.left_out else _MOVED_M):
                near, left_out = await asyncio.to_thread(excerpt, hazards, place)
                centre, chart = place, Chart(hazards=near, left_out=left_out)
            is_due = live.clock.steady() - told_at >= CHART_EVERY_S
            if chart != told or (chart.hazards and is_due):
                feed(chart)
                told, told_at = chart, live.clock.steady()
        await live.clock.sleep(_LOOK_EVERY_S)
