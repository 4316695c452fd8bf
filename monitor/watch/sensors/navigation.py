"""All that the ship's navigation feed gives, put together."""

import math
from collections import deque

from msgspec import Struct

from edge.wire.messages import NavigationReading
from monitor.physics import geo
from monitor.physics.units import KNOT_M_S
from monitor.vessel import Vessel
from monitor.watch.memory import InUse, Memory
from monitor.watch.sensors.compass import Compass, Heading
from monitor.watch.sensors.freshness import Hearing, SourceSelector
from monitor.watch.sensors.receiver import STALE_S, Position, Receiver
from monitor.watch.sensors.sounder import Sounder, Sounding
from monitor.watch.state import Basis, NavigationState

_WEATHER_STALE_S = 10.0
_WEATHER_MEAN_S = 60.0
_OLD_DEPTH_S = 600.0
_WIND_RANK = {"ground": 0, "true": 1, "apparent": 2}
"""One anemometer often sends all three; the first two are worked out from the last."""
_UNDER_WAY_KNOTS = 2.0


class NavigationSignals(Struct, frozen=True, gc=False):
    """Each is None unless its sensor is heard, except the sounding, which keeps."""

    position: Position | None
    fail_over_m: float
    """How far the step between two receivers may have turned with her since it was taken out."""
    heading: Heading | None
    speed_knots: float | None
    velocity_m_s: complex | None
    sounding: Sounding | None
    wind_knots: float | None
    wind_from_deg: float | None
    current_knots: float | None
    """The speeds of wind and current are means over about a minute."""
    hearing: dict[str, Hearing]
    """By `position`, `heading`, `depth`, `wind` and `current`."""


class FlowMean:
    """A flow's speed: the latest, and its mean over about a minute."""

    def __init__(self) -> None:
        self.source = SourceSelector(_WEATHER_STALE_S)
        self.latest_knots: float | None = None
        self._recent_knots: deque[float] = deque(maxlen=3)
        self._mean_knots: float | None = None
        self._at = -math.inf

    def add(self, time: float, speed_knots: float) -> None:
        self.latest_knots = speed_knots
        self._recent_knots.append(speed_knots)
        if len(self._recent_knots) == 3:  # Their median, so that one wild sample moves nothing.
            weight = min((time - self._at) / _WEATHER_MEAN_S, 1.0)
            mean_knots = self._mean_knots or 0.0
            self._mean_knots = mean_knots + (sorted(self._recent_knots)[1] - mean_knots) * weight
            self._at = time

    def mean_knots(self, now: float) -> float | None:
        return self._mean_knots if self.source.freshness.fresh(now) else None


class Navigation:
    def __init__(self, vessel: Vessel, memory: Memory, now: float) -> None:
        self._receiver = Receiver(vessel.sensors.position_m, memory.receiver, now)
        self._compass = Compass(vessel, memory.compass, now)
        self._sounder = Sounder(vessel, memory, now)
        self.wind, self._current = FlowMean(), FlowMean()
        self._sources = {
            "position": self._receiver.source,
            "heading": self._compass.source,
            "depth": self._sounder.source,
            "wind": self.wind.source,
            "current": self._current.source,
        }
        self._motion = SourceSelector(STALE_S)
        self._speeds_knots: deque[float] = deque(maxlen=3)
        self._steady_knots: float | None = None
        self._course_deg: float | None = None
        self._velocity_m_s: complex | None = None
        self._wind_from_deg: float | None = None
        self._heading_at_fail_over: tuple[complex, float] | None = None

    def load(self, vessel: Vessel) -> None:
        self._sounder.load(vessel)

    def read(self, time: float, reading: NavigationReading) -> None:
        if reading.quality == "bad":
            return
        if reading.variation_deg is not None:
            self._compass.hear_variation(reading.variation_deg)
        if (sog_knots := reading.sog_kn) is not None:
            self._read_motion(time, reading, sog_knots)
        # Exactly 0° N 0° E is what a receiver sends for no fix.
        if (lat := reading.lat) is not None and (lon := reading.lon) is not None and (lat or lon):
            place, knots = geo.Place(lat, lon), self._speed_knots(time)
            if knots is None:
                self._receiver.read(time, reading, place, None, None)
            else:
                self._receiver.read(time, reading, place, knots * KNOT_M_S, self._velocity_m_s)
        if reading.heading_deg is not None or reading.magnetic_heading_deg is not None:
            self._compass.read(time, reading)
        if reading.depth_m is not None:
            self._sounder.read(time, reading)
        if reading.wind_kn is not None:
            self._read_wind(time, reading, reading.wind_kn)
        if reading.stw_kn is not None and self._current.source.takes(time, reading.sensor):
            self._read_current(time, reading.stw_kn)

    def memory(self) -> dict[str, object]:
        """The fields of `Memory` that matter only with an anchor down."""
        return {
            "receiver": self._receiver.in_use(),
            "compass": self._compass.in_use(),
            "sounder": InUse(sensor=self._sounder.source.sensor),
            "sounded_m": self._sounder.noted_m,
        }

    def reset_offsets(self, now: float) -> None:
        """With no mark to keep faith with, each instrument is taken as it now reads."""
        self._receiver.reset_offsets()
        self._compass.reset_offsets()
        self._sounder.reset_offsets(now, _OLD_DEPTH_S)

    def accept_steps(self) -> None:
        """The crew marks the anchor again, by the instruments as they now read."""
        self._receiver.accept_leap()
        self._compass.accept_step()

    def signals(self, now: float) -> NavigationSignals:
        heading, speed_knots = self._compass.heading(now), self._speed_knots(now)
        wind_knots = self.wind.mean_knots(now)
        return NavigationSignals(
            self._receiver.position(now),
            self._turned_offset_m(heading.true_deg) if heading and self._receiver.offset_m else 0.0,
            heading,
            speed_knots,
            None if speed_knots is None else self._velocity_m_s,
            self._sounder.sounding(now),
            wind_knots,
            None if wind_knots is None else self._wind_from_deg,
            self._current.mean_knots(now),
            {name: source.freshness.hearing(now) for name, source in self._sources.items()},
        )

    def state(self, now: float) -> NavigationState:
        """As received."""
        place, sounder = self._receiver.received, self._sounder
        sounding, moving = sounder.sounding(now), self._speed_knots(now) is not None
        sounder_m = sounder.received_m if sounder.source.freshness.fresh(now) else None
        return NavigationState(
            lat=place.lat if place else None,
            lon=place.lon if place else None,
            sog_kn=self._speeds_knots[-1] if moving else None,
            cog_deg=self._course_deg if moving else None,
            heading_deg=self._compass.received_deg,
            depth_m=sounder_m or (sounding.depth_m if sounding else None),
            sounder_m=sounder_m,
            wind_kn=self.wind.latest_knots,
            wind_from_deg=self._wind_from_deg,
            current_kn=self._current.latest_knots,
            basis={
                "position": _basis(place, self._receiver.source, now),
                "heading": _basis(self._compass.received_deg, self._compass.source, now),
                "depth": "measured" if sounder_m else "stale" if sounding else "absent",
                "wind": _basis(self.wind.latest_knots, self.wind.source, now),
                "current": _basis(self._current.latest_knots, self._current.source, now),
            },
        )

    def _speed_knots(self, now: float) -> float | None:
        return self._steady_knots if self._motion.freshness.fresh(now) else None

    def _read_motion(self, time: float, reading: NavigationReading, speed_knots: float) -> None:
        if not self._motion.takes(time, reading.sensor, -1 if reading.relayed else 0):
            return
        speeds = self._speeds_knots
        speeds.append(speed_knots)
        # The median of three, so that one wild fix is not way on the ship.
        self._steady_knots = sorted(speeds)[(len(speeds) - 1) // 2]
        self._course_deg, self._velocity_m_s = reading.cog_deg, None
        if reading.cog_deg is not None:
            self._velocity_m_s = complex(*geo.along(speed_knots * KNOT_M_S, reading.cog_deg))

    def _turned_offset_m(self, heading_deg: float) -> float:
        """Two receivers may differ by the gap between their antennas, which turns with her."""
        offset_m = self._receiver.offset_m
        if not self._heading_at_fail_over or self._heading_at_fail_over[0] != offset_m:
            self._heading_at_fail_over = (offset_m, heading_deg)
        half_turn = math.radians(heading_deg - self._heading_at_fail_over[1]) / 2
        return 2 * abs(offset_m) * abs(math.sin(half_turn))

    def _read_wind(self, time: float, reading: NavigationReading, speed_knots: float) -> None:
        kind, from_deg = reading.wind_kind or "ground", reading.wind_deg
        heading_deg, way_knots = self._compass.true_deg(time), self._speed_knots(time) or 0.0
        # Her own way cannot be taken out of an apparent wind without her heading.
        spoilt = kind == "apparent" and heading_deg is None and way_knots > _UNDER_WAY_KNOTS
        if not self.wind.source.takes(time, reading.sensor, -1 if spoilt else _WIND_RANK[kind]):
            return
        if kind != "ground" and from_deg is not None:
            from_deg = None if heading_deg is None else (from_deg + heading_deg) % 360
        if kind == "apparent" and from_deg is not None and way_knots and self._velocity_m_s:
            felt, own = (
                geo.along(speed_knots, from_deg),
                geo.along(way_knots, self._course_deg or 0),
            )
            east, north = felt[0] - own[0], felt[1] - own[1]
            speed_knots, from_deg = math.hypot(east, north), geo.bearing_deg(east, north)
        self.wind.add(time, speed_knots)
        self._wind_from_deg = from_deg

    def _read_current(self, time: float, log_knots: float) -> None:
        """The stream along the keel: the log's speed less her own over the ground."""
        heading_deg, way_knots = self._compass.true_deg(time), self._speed_knots(time)
        if heading_deg is not None and way_knots and self._course_deg is not None:
            log_knots -= way_knots * math.cos(math.radians(self._course_deg - heading_deg))
        self._current.add(time, abs(log_knots))


def _basis(value: object, source: SourceSelector, now: float) -> Basis:
    if value is None:
        return "absent"
    return "measured" if source.freshness.fresh(now) else "stale"
