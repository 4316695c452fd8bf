"""Time: the clock that the services share, and its spelling."""

import time
from datetime import UTC, datetime

YEAR_2200_S = 7_258_118_400
"""No stored time is later."""
_LAST_DATE_S = YEAR_2200_S - 86_400


class Clock:
    """Ship's time, in seconds. It is the computer's own unless `speed` or `start` says otherwise.

    `now` is UTC and jumps when the computer's clock is stepped. `steady` never jumps.
    A computer's date that could not be stored is wrong anyway, so it wraps round to one that can.
    """

    def __init__(self, speed: float = 1.0, start: float | None = None) -> None:
        self.speed = speed
        self._wall_began = time.time()
        self._steady_began = time.monotonic()
        self._start = self._wall_began if start is None else start

    def now(self) -> float:
        return (self._start + (time.time() - self._wall_began) * self.speed) % _LAST_DATE_S

    def steady(self) -> float:
        return self._start + (time.monotonic() - self._steady_began) * self.speed

    async def sleep(self, seconds: float) -> None:
        import asyncio  # Slow to import, and a replay never sleeps.

        await asyncio.sleep(seconds / self.speed)


def iso(seconds: float) -> str:
    """UTC in ISO 8601, with milliseconds only when there are any."""
    whole, millis = divmod(round(seconds * 1000), 1000)
    stamp = datetime.fromtimestamp(whole, UTC).isoformat()[:19]
    return f"{stamp}.{millis:03}Z" if millis else f"{stamp}Z"


def from_iso(text: str) -> float:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is None:
        raise ValueError(f"{text!r} has no time zone; end it with Z for UTC")
    return moment.timestamp()
