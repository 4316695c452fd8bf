"""Where the anchor lies: a first guess, refined by least squares from ranges as the ship swings.

The unknowns are the anchor's place, the length's scale error, and the error in the hawse's place
from the antenna. A range is taken only while it would tell something new, so the fit stops learning
once it is sure of a direction, and a slow drag is not absorbed into it.
"""

import math

import numpy as np
from msgspec import Struct

from monitor.physics.geo import Place, Plane
from monitor.watch.estimate.bearings import along, bearing_deg, toward, turned_to
from monitor.watch.memory import Guess, Range
from monitor.watch.state import Mark

_RANGE_EVERY_S = 30.0
_INDEPENDENT_S = 120.0
"""A receiver's error takes about this long to change, so closer ranges share their weight."""
_SURE = 0.5
"""Learning stops when the fit's own error is this share of the receiver's."""
_MOST_RANGES = 200
_GATE_SIGMAS = 3.0


class Measure(Struct, frozen=True, gc=False):
    hawse_m: complex
    """Without a heading, the antenna."""
    distance_m: float
    outward: complex
    error_m: float
    """The fit's own, in the distance less the reach."""


class Fit:
    def __init__(self, guess: Guess, ranges: tuple[Range, ...], receiver_error_m: float) -> None:
        self.plane = Plane(Place(guess.lat, guess.lon))
        self.guess, self.ranges = guess, ranges
        self.mark_m = self.lever_m = 0j
        self.scale = guess.scale
        self._first_turn = 0j if guess.heading_deg is None else turned_to(guess.heading_deg)
        self._ranged_at = -math.inf
        self._solve(receiver_error_m)

    def measure(self, point_m: complex, turn: complex | None, length_m: float) -> Measure:
        """`point_m` is the hawse by the ship's papers or, with no `turn`, the antenna."""
        if turn is None:
            turn = 1j * (point_m - self.mark_m) / max(abs(point_m - self.mark_m), 1e-6)
        hawse_m = point_m + self.lever_m * turn
        distance_m = abs(hawse_m - self.mark_m) or 1e-6
        outward = (hawse_m - self.mark_m) / distance_m
        swung = turn - self._first_turn
        e, n, s = -outward.real, -outward.imag, -length_m
        b, a = along(swung, outward), along(1j * swung, outward)
        variance = 0.0
        for by_e, by_n, by_s, by_b, by_a in self._root:
            part = by_e * e + by_n * n + by_s * s + by_b * b + by_a * a
            variance += part * part
        return Measure(hawse_m, distance_m, outward, math.sqrt(variance))

    def due(self, now: float, receiver_error_m: float) -> bool:
        if now - self._ranged_at < _RANGE_EVERY_S:
            return False
        if abs(receiver_error_m / self._solved_with_m - 1) > 0.2:
            self._solve(receiver_error_m)
        return True

    def offer(
        self, now: float, seen: Range, surprise_m: float, error_m: float, receiver_error_m: float
    ) -> None:
        """`error_m` is the fit's own, for this range."""
        self._ranged_at = now
        believable_m = _GATE_SIGMAS * math.hypot(error_m, receiver_error_m, seen.model_error_m)
        informative = error_m > max(_SURE * receiver_error_m, seen.model_error_m)
        if informative and abs(surprise_m) < believable_m:
            kept = list(self.ranges)
            if len(kept) >= _MOST_RANGES:
                kept.remove(max(kept, key=lambda each: each.model_error_m))
            self.ranges = (*kept, seen)
            self._solve(receiver_error_m)

    def nearest_range_deg(self, outward: complex) -> float:
        """How far she has swung from the nearest bearing that the fit has seen."""
        seen = (complex(each.east_m, each.north_m) - self.mark_m for each in self.ranges)
        swings = (bearing_deg(1j * out / outward) for out in seen)
        return min((min(swing, 360 - swing) for swing in swings), default=180.0)

    def _solve(self, receiver_error_m: float) -> None:
        """Gauss-Newton, from the last answer."""
        self._solved_with_m, guess = receiver_error_m, self.guess
        prior, first = self._prior(receiver_error_m), np.array([0, 0, guess.scale, 0, 0])
        free_m = self.mark_m - self.lever_m * self._first_turn
        unknowns = np.array(
            [free_m.real, free_m.imag, self.scale, self.lever_m.real, self.lever_m.imag]
        )
        information = prior
        if self.ranges:
            rows = [
                (r.east_m, r.north_m, r.reach_m, r.length_m, r.model_error_m, r.heading_deg)
                for r in self.ranges
            ]
            east, north, reach, length, model_error, heading = np.array(rows, dtype=float).T
            points, headed = east + 1j * north, ~np.isnan(heading)
            turns = np.exp(-1j * np.radians(np.nan_to_num(heading)))
            weights = _RANGE_EVERY_S / _INDEPENDENT_S / (receiver_error_m**2 + model_error**2)
            for _ in range(12):
                lever = complex(*unknowns[3:])
                out = points - complex(*unknowns[:2]) - lever * self._first_turn
                turn = np.where(headed, turns, 1j * out / np.maximum(abs(out), 1e-6))
                out = out + lever * turn
                distance = np.maximum(abs(out), 1e-6)
                swung = (turn - self._first_turn) * (out / distance).conj()
                slopes = np.vstack(
                    [out.real / distance, out.imag / distance, length, -swung.real, swung.imag]
                )
                misfit = distance - reach - unknowns[2] * length
                information = prior + (slopes * weights) @ slopes.T
                gradient = slopes @ (weights * misfit) - prior @ (unknowns - first)
                unknowns += (step := np.linalg.solve(information, gradient))
                if abs(step).max() < 0.02:
                    break
        self._keep(unknowns.tolist(), np.linalg.inv(information))

    def _prior(self, receiver_error_m: float) -> np.ndarray:
        guess, ahead = self.guess, toward(self.guess.toward_deg)
        axes = np.eye(5)
        axes[:2, :2] = [[ahead.real, ahead.imag], [ahead.imag, -ahead.real]]
        place = [
            math.hypot(error_m, receiver_error_m) for error_m in (guess.along_m, guess.across_m)
        ]
        errors = np.array([*place, guess.scale_error, guess.abeam_error_m, guess.ahead_error_m])
        prior: np.ndarray = axes.T @ np.diag(errors**-2) @ axes
        return prior

    def _keep(self, unknowns: list[float], covariance: np.ndarray) -> None:
        self.scale, self.lever_m = unknowns[2], complex(*unknowns[3:])
        self.mark_m = complex(*unknowns[:2]) + self.lever_m * self._first_turn
        sizes, axes = np.linalg.eigh(covariance)
        self._root: list[list[float]] = (axes * np.sqrt(abs(sizes))).T.tolist()
        self.scale_error = math.sqrt(abs(covariance[2, 2]))
        variance = covariance[0, 0] + covariance[1, 1]
        variance += abs(self._first_turn) * (covariance[3, 3] + covariance[4, 4])
        place = self.plane.place(self.mark_m.real, self.mark_m.imag)
        error_m = round(math.sqrt(abs(variance)) + self.guess.unknown_m, 1)
        self.mark = Mark(lat=place.lat, lon=place.lon, error_m=error_m, origin=self.guess.origin)
