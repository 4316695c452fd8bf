"""The antenna's position: one receiver at a time, with its wild fixes set aside."""

import math

from msgspec import Struct

from edge.wire.messages import NavigationReading
from monitor.physics.floats import greater
from monitor.physics.geo import Place, Plane
from monitor.watch.memory import InUse
from monitor.watch.sensors.activity import Activity
from monitor.watch.sensors.freshness import SourceSelector
from monitor.watch.sensors.track import Track

STALE_S = 5.0
_LEAST_LEAP_M = 15.0
_GLITCH_S = 30.0
_SURE_LEAP_M = 50.0
"""Reflections can put a fix this far out and ease it back, so a shorter leap does not stand."""
_FASTEST_M_S = 15.0
_FASTEST_DRIFT_M_S = 2.0
_PLANE_REACH_M = 5000.0
_USUAL_HDOP = 1.5
_HDOP_KEEPS_S = 10.0
_COARSEST_M = 200.0
"""A tenth of a minute."""
_RELEARNT_S = 900.0
_MOST_STANDBYS = 8


class Position(Struct, frozen=True, gc=False):
    antenna: Place
    """Smoothed, and with the step from a change of receiver taken out."""
    wander_m: complex | None
    """What the smoothing took out, once that has settled."""
    error_m: float
    """One standard deviation, on each axis."""
    hdop: float | None
    leap_m: float
    """It leapt this far, as no ship can, and has not come back."""
    step_m: float
    """Its resolution."""
    still_s: float
    was_lively: bool
    speed_astray: bool
    datum: str | None


class Receiver:
    def __init__(self, stated_error_m: float, in_use: InUse, now: float) -> None:
        self.source = SourceSelector(STALE_S)
        self.received: Place | None = None
        self.offset_m = complex(in_use.east_m, in_use.north_m)
        self._stated_error_m = stated_error_m
        self._hdop, self._hdop_at = 0.0, -math.inf
        self._datum: str | None = None
        self._remembered_m, self._remembered_until = in_use.error_m, now + _RELEARNT_S
        self._track, self._activity = Track(), Activity()
        self._plane: Plane | None = None
        self._at_m = self._leap_m = self._last_step_m = 0j
        self._fixed_at = self._leapt_at = -math.inf
        self._step_m: float | None = None
        self._standby_offsets_m: dict[str, complex] = {}
        if in_use.sensor:
            self.source.expect(in_use.sensor, now)

    def position(self, now: float) -> Position | None:
        if self._plane is None or not self.source.freshness.fresh(now):
            return None
        track = self._track
        at_m = self._at_m - track.wander_m
        hdop = self._hdop if self._fixed_at - self._hdop_at <= _HDOP_KEEPS_S else None
        return Position(
            self._plane.place(at_m.real, at_m.imag),
            track.wander_m if track.settled else None,
            self._error_m(hdop),
            hdop,
            abs(self._leap_m),
            self._step_m or 0.0,
            self._fixed_at - self._activity.changed_at,
            self._activity.was_lively,
            track.speed_astray,
            self._datum,
        )

    def in_use(self) -> InUse:
        return InUse(
            sensor=self.source.sensor,
            east_m=self.offset_m.real,
            north_m=self.offset_m.imag,
            error_m=int(self._error_m(None)),
        )

    def reset_offsets(self) -> None:
        """With no mark to keep faith with, the receiver in use becomes the reference."""
        stays = self._fixed_at - self._leapt_at > _GLITCH_S
        if self.offset_m or (self._leap_m and stays):
            self._at_m -= self.offset_m
            self.offset_m = self._leap_m = 0j
            self._standby_offsets_m.clear()
            self._track.break_track()

    def accept_leap(self) -> None:
        if self._leap_m:
            self._leap_m = 0j
            self._track.break_track()

    def read(
        self,
        time: float,
        reading: NavigationReading,
        place: Place,
        speed_m_s: float | None,
        velocity_m_s: complex | None,
    ) -> None:
        before, sensor = self.source.sensor, reading.sensor
        if not self.source.takes(time, sensor, -1 if reading.relayed else 0):
            if time - self._fixed_at < 2 and len(self._standby_offsets_m) <= _MOST_STANDBYS:
                self._standby_offsets_m[sensor] = self._offset_to_believed(place)
            return
        if before and before != sensor:
            self._fail_over(time, before, sensor, place)
        if reading.hdop:
            self._hdop, self._hdop_at = reading.hdop, time
        self._datum = reading.datum
        if place != self.received or time - self._fixed_at > 0.2:  # Not the same fix again.
            self._follow(time, place, speed_m_s, velocity_m_s)

    def _error_m(self, hdop: float | None) -> float:
        stated_m = self._stated_error_m * greater((hdop or 0) / _USUAL_HDOP, 1.0)
        stated_m = math.hypot(stated_m, (self._step_m or 0) / math.sqrt(12))
        remembered_m = self._remembered_m if self._fixed_at < self._remembered_until else 0.0
        return greater(self._track.error_m(stated_m), remembered_m)

    def _offset_to_believed(self, place: Place) -> complex:
        if self._plane is None:
            return 0j
        return self._at_m - self._leap_m - complex(*self._plane.metres(place))

    def _fail_over(self, time: float, before: str, sensor: str, place: Place) -> None:
        offset_m = self._standby_offsets_m.pop(sensor, None)
        if offset_m is None:
            offset_m = self._offset_to_believed(place) if time - self._fixed_at < _GLITCH_S else 0j
        if len(self._standby_offsets_m) <= _MOST_STANDBYS:
            self._standby_offsets_m[before] = self.offset_m
        self._at_m -= self._leap_m
        self.offset_m, self._leap_m, self._step_m = offset_m, 0j, None
        self._track.break_track()

    def _follow(
        self, time: float, place: Place, speed_m_s: float | None, velocity_m_s: complex | None
    ) -> None:
        if self._plane is None or (abs(self._at_m) > _PLANE_REACH_M and not self._leap_m):
            self._plane, self._at_m = Plane(self.received or place), self.offset_m
            self._track.break_track()
        at_m = complex(*self._plane.metres(place)) + self.offset_m
        if self.received and place != self.received:
            self._judge_step(time, at_m - self._at_m, speed_m_s)
        if self._leap_m and abs(self._leap_m) < _SURE_LEAP_M and time - self._leapt_at > _GLITCH_S:
            self._leap_m = 0j
        self._activity.add(time, place.lat + 0.7 * place.lon)
        self.received, self._at_m, self._fixed_at = place, at_m, time
        if not self._leap_m:
            self._track.add(time, at_m, velocity_m_s)

    def _judge_step(self, time: float, step_m: complex, speed_m_s: float | None) -> None:
        gap_s = time - self._activity.changed_at  # A position that froze is as old as its freeze.
        speed_m_s = _FASTEST_M_S if speed_m_s is None else speed_m_s + 0.5
        if time - self._fixed_at > STALE_S:
            speed_m_s = greater(speed_m_s, _FASTEST_DRIFT_M_S)
        self._note_resolution(step_m)
        slack_m = greater(_LEAST_LEAP_M, 4 * self._stated_error_m) + 1.5 * (self._step_m or 0)
        if abs(step_m) <= slack_m + speed_m_s * gap_s:
            return
        if not self._leap_m:
            self._leap_m, self._leapt_at = step_m, time
            return
        self._leap_m += step_m
        if abs(self._leap_m) <= slack_m + speed_m_s * (time - self._leapt_at):
            self._leap_m = 0j

    def _note_resolution(self, step_m: complex) -> None:
        """The least change in the position, or in its pace."""
        if (self._step_m or math.inf) > 0.5:
            change_m, self._last_step_m = step_m - self._last_step_m, step_m
            sizes = [greater(abs(each.real), abs(each.imag)) for each in (step_m, change_m)]
            least_m = min(size for size in (*sizes, self._step_m or math.inf) if size > 0.01)
            self._step_m = least_m if least_m < _COARSEST_M else None
