"""True heading: one compass at a time, a gyro before a magnetic one."""

import math
from collections import deque

from msgspec import Struct

from edge.wire.messages import NavigationReading
from monitor.physics.geo import turn_deg
from monitor.vessel import Vessel
from monitor.watch.memory import InUse
from monitor.watch.sensors.freshness import SourceSelector

STALE_S = 5.0
_HANDOVER_S = 30.0
_LEAST_STEP_DEG = 3.0
_FASTEST_END_M_S = 3.0
"""How fast a ship's bow can swing about her middle."""
_UNSTEADY_S = 30.0


class Heading(Struct, frozen=True, gc=False):
    true_deg: float
    """With the step from a change of compass taken out."""
    error_deg: float
    step_deg: float
    """It stepped this far, as no ship can turn, and has not come back."""
    unsteady: bool
    """It keeps stepping, as two compasses under one name do."""
    resolution_deg: float
    still_s: float


class Compass:
    def __init__(self, vessel: Vessel, in_use: InUse, now: float) -> None:
        self.source = SourceSelector(STALE_S)
        self.received_deg: float | None = None
        self._offset_deg = in_use.turn_deg
        self._errors = vessel.sensors
        self._error_deg = vessel.sensors.heading_deg
        self._variation_deg = self._files_variation_deg = vessel.navigation.variation_deg
        self._fastest_deg_s = math.degrees(2 * _FASTEST_END_M_S / vessel.vessel.length_m)
        self._standby: tuple[str, float] | None = None
        self._changed_at, self._step_deg, self._resolution_deg = -math.inf, 0.0, 1.0
        self._stepped_at: deque[float] = deque([-math.inf] * 3, maxlen=3)
        if in_use.sensor:
            self.source.expect(in_use.sensor, now)

    def true_deg(self, now: float) -> float | None:
        if self.received_deg is None or not self.source.freshness.fresh(now):
            return None
        return (self.received_deg + self._offset_deg) % 360

    def heading(self, now: float) -> Heading | None:
        if (true_deg := self.true_deg(now)) is None:
            return None
        return Heading(
            true_deg,
            math.hypot(self._error_deg, self._resolution_deg / math.sqrt(12)),
            self._step_deg,
            now - self._stepped_at[0] < _UNSTEADY_S,
            self._resolution_deg,
            self.source.freshness.last - self._changed_at,
        )

    def in_use(self) -> InUse:
        return InUse(sensor=self.source.sensor, turn_deg=self._offset_deg)

    def reset_offsets(self) -> None:
        self._offset_deg = self._step_deg = 0.0

    def accept_step(self) -> None:
        self._step_deg = 0.0

    def hear_variation(self, variation_deg: float) -> None:
        """Some receivers send 0 for a variation that they do not know."""
        self._variation_deg = variation_deg or self._files_variation_deg or 0.0

    def read(self, time: float, reading: NavigationReading) -> None:
        if reading.heading_deg is not None:
            heading_deg, rank, error_deg = reading.heading_deg, 1, self._errors.heading_deg
        elif reading.magnetic_heading_deg is not None and self._variation_deg is not None:
            heading_deg = reading.magnetic_heading_deg + self._variation_deg
            rank, error_deg = 0, self._errors.magnetic_heading_deg
        else:
            return
        before, last = self.source.sensor, self.source.freshness.last
        if not self.source.takes(time, reading.sensor, -1 if reading.relayed else rank):
            if time - last < 2 and self.received_deg is not None:
                self._standby = (reading.sensor, self._step_from(heading_deg))
            return
        if self.received_deg is None:
            self._changed_at = time
        elif before != reading.sensor or error_deg != self._error_deg:
            self._fail_over(reading.sensor, heading_deg, recent=time - last < _HANDOVER_S)
            self._changed_at = time
        elif heading_deg % 360 != self.received_deg:
            self._judge_turn(time, turn_deg(heading_deg - self.received_deg))
        self.received_deg, self._error_deg = heading_deg % 360, error_deg

    def _fail_over(self, sensor: str, heading_deg: float, *, recent: bool) -> None:
        if self._standby and self._standby[0] == sensor:
            self._offset_deg = self._standby[1]
        else:
            self._offset_deg = self._step_from(heading_deg) if recent else 0.0
        self._step_deg = 0.0

    def _judge_turn(self, time: float, by_deg: float) -> None:
        gap_s, self._changed_at = time - self._changed_at, time
        self._resolution_deg = min(self._resolution_deg, max(abs(by_deg), 0.1))
        slack_deg = max(_LEAST_STEP_DEG, 3 * self._error_deg)
        # Some feeds repeat a heading between its updates, once a second.
        if abs(by_deg) <= slack_deg + self._fastest_deg_s * max(gap_s, 1.0):
            return
        self._stepped_at.append(time)
        self._step_deg = turn_deg(self._step_deg + by_deg)
        if abs(self._step_deg) <= slack_deg + self._fastest_deg_s:
            self._step_deg = 0.0

    def _step_from(self, heading_deg: float) -> float:
        believed_deg = (self.received_deg or 0.0) + self._offset_deg - self._step_deg
        return turn_deg(believed_deg - heading_deg)
