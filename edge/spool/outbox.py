"""Numbers the readings and keeps them, with all disk work in batches on a thread of its own."""

import asyncio
import secrets
import time
from collections import deque
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import NoReturn, TypeVar

from edge.common.health import SPOOL, Health
from edge.counters import Counters
from edge.settings import SpoolSettings
from edge.spool.database import Row, Span
from edge.spool.spool import Spool
from edge.wire.messages import Reading, Stored

WRITE_EVERY_S = 0.5
OVERDUE_AFTER_S = 10.0  # The monitor confirms live readings every 5 s.

_MOST_IN_HAND = 50_000  # Reached only while the disk hangs.

T = TypeVar("T")


class Outbox:
    def __init__(
        self, spool: Spool, thread: ThreadPoolExecutor, counters: Counters, health: Health
    ) -> None:
        # New at every start, so that no number is used twice whatever became of the spool's tail.
        self._stream = secrets.token_hex(8)
        self._seq = 0
        self._spool = spool
        self._thread = thread
        self._counters = counters
        self._health = health
        self._new: deque[Row] = deque(maxlen=_MOST_IN_HAND)
        self._stored: deque[Span] = deque(maxlen=_MOST_IN_HAND)
        self._milestones: deque[tuple[float, int]] = deque()
        self._overdue_seq = 0

    def add(self, reading: Reading) -> bytes:
        """The numbered reading, ready to publish."""
        self._seq += 1
        # Added to the JSON: a copy of the reading would take longer, and an alarm may be waiting.
        number = f',"stream":"{self._stream}","seq":{self._seq}}}'
        payload = reading.encode()[:-1] + number.encode()
        self._new.append(Row(self._stream, self._seq, payload))
        return payload

    def confirm(self, receipt: Stored) -> None:
        self._stored.extend(Span(receipt.stream, first, last) for first, last in receipt.ranges)

    async def next_overdue(self, most: int) -> list[Row]:
        """Readings that have waited too long for a receipt: each in turn, then none, then again."""
        if self._stored:
            await self.write()
        recent = Span(self._stream, self._overdue_seq + 1, 2**62)
        return await self._on_thread(lambda: self._spool.next_overdue(recent, most))

    async def keep_writing(self) -> NoReturn:
        while True:
            now = time.monotonic()
            self._milestones.append((now, self._seq))
            while self._milestones[0][0] <= now - OVERDUE_AFTER_S:
                _, self._overdue_seq = self._milestones.popleft()
            await self.write()
            await asyncio.sleep(WRITE_EVERY_S)

    async def write(self) -> None:
        new, stored = list(self._new), list(self._stored)
        self._new.clear()
        self._stored.clear()
        self._health.report(SPOOL, await self._on_thread(lambda: self._write(new, stored)))

    def _write(self, new: list[Row], stored: list[Span]) -> str | None:
        self._spool.update(new, stored)
        try:
            self._counters.save()
        except OSError as error:
            return self._spool.trouble or f"the chain counts cannot be saved: {error.strerror}"
        return self._spool.trouble

    async def _on_thread(self, work: Callable[[], T]) -> T:
        # Shielded: work that is cancelled before its turn would take its readings with it.
        return await asyncio.shield(asyncio.wrap_future(self._thread.submit(work)))


@asynccontextmanager
async def open_outbox(
    settings: SpoolSettings, counters: Counters, health: Health
) -> AsyncIterator[Outbox]:
    """On the way out, whatever is in hand is written."""
    with ThreadPoolExecutor(1, "spool") as thread:
        spool = await asyncio.wrap_future(thread.submit(Spool, settings))
        outbox = Outbox(spool, thread, counters, health)
        try:
            yield outbox
        finally:
            try:
                await outbox.write()
            finally:
                thread.submit(spool.close)
