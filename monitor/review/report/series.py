"""A long run of samples, kept on disk and thinned for drawing without losing a peak."""

import math
import tempfile
from array import array
from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float | None]
"""A time and a value. None breaks the line."""

_CHUNK_VALUES = 8192


class Series:
    def __init__(self, cleanup: ExitStack) -> None:
        self._file = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._recent = array("d")
        self._broken = True
        self.highest: tuple[float, float] | None = None
        """The value, then its time."""

    def add(self, time: float, value: float | None) -> None:
        if value is None:
            if self._broken:
                return
        elif self.highest is None or value > self.highest[0]:
            self.highest = value, time
        self._broken = value is None
        self._recent.extend((time, math.nan if value is None else value))
        if len(self._recent) >= _CHUNK_VALUES:
            self._file.seek(0, 2)
            self._file.write(self._recent.tobytes())
            del self._recent[:]

    def values(self) -> Iterator[float]:
        for chunk in self._chunks():
            yield from chunk[~np.isnan(chunk[:, 1]), 1].tolist()

    def between(self, start: float, end: float) -> NDArray[np.float64]:
        """A row of time and value for each sample."""
        return np.concatenate([c[(c[:, 0] >= start) & (c[:, 0] <= end)] for c in self._chunks()])

    def thinned(self, start: float, end: float, slices: int) -> list[Point]:
        """The lowest sample, the highest and the first break in each slice of the span."""
        points: list[Point] = []
        for chunk in self._chunks():
            inside = chunk[(chunk[:, 0] >= start) & (chunk[:, 0] <= end)]
            slice_of = ((inside[:, 0] - start) * (slices / max(end - start, 1e-3))).astype(int)
            group = slice_of * 2 + np.isnan(inside[:, 1])
            order = np.lexsort((inside[:, 1], group))
            lowest = np.diff(group[order], prepend=-1) != 0
            highest = np.diff(group[order], append=-1) != 0
            for time, value in inside[np.sort(order[lowest | highest])].tolist():
                points.append((time, None if math.isnan(value) else value))
        return points

    def _chunks(self) -> Iterator[NDArray[np.float64]]:
        self._file.seek(0)
        while stored := self._file.read(_CHUNK_VALUES * self._recent.itemsize):
            yield np.frombuffer(stored).reshape(-1, 2)
        yield np.array(self._recent).reshape(-1, 2)
