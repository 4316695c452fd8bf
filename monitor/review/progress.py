"""A sign of life on standard error, for work that takes more than a moment."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Protocol, TypeVar

from edge.common.clock import iso
from monitor.recordings.source import batches

_BATCH = 400


class _Dated(Protocol):
    @property
    def time(self) -> float: ...


T = TypeVar("T", bound=_Dated)


def with_progress(inputs: Iterable[T], share: Callable[[T], float]) -> Iterator[T]:
    """`share` tells how much is done, from 0 to 1, at an input."""
    return chain.from_iterable(_shown(inputs, share))


def _shown(inputs: Iterable[T], share: Callable[[T], float]) -> Iterator[list[T]]:
    terminal = sys.stderr.isatty()
    due = time.monotonic() + (1 if terminal else 5)
    shown = False
    for batch in batches(inputs, _BATCH):
        yield batch
        if time.monotonic() >= due:
            due = time.monotonic() + (0.2 if terminal else 5)
            done = min(max(share(batch[-1]), 0), 1)
            line = f"{done:4.0%}, at {iso(int(batch[-1].time))}"
            # The cursor goes back, so that the next line of results overwrites this one.
            print(line, end="\r" if terminal else "\n", file=sys.stderr, flush=True)
            shown = True
    if shown and terminal:
        print("\x1b[K", end="", file=sys.stderr, flush=True)
