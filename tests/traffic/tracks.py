"""Ships' tracks of our own making. Her bow and heading are steered; her antenna follows."""

import cmath
import math
import random

from pyais import encode_dict

from monitor.physics.geo import Place, Plane, along, bearing_deg
from monitor.physics.units import KNOT_M_S
from monitor.traffic.picture import Traffic
from monitor.traffic.reports import Particulars, Report, hull_about_antenna

START = 1_750_000_000  # 2025-06-15T15:06:40Z
ROADS = Place(51.5, 3.0)
MMSI = 244_000_001


def toward(course_deg, distance_m=1):
    return complex(*along(distance_m, course_deg))


class Track:
    """She begins 60 m south of an anchor at `origin`, heading north."""

    def __init__(
        self,
        origin=ROADS,
        mmsi=MMSI,
        every_s=180,
        status=1,
        name="ALBATROS",
        hull=(150, 30, 15, 15),
    ):
        self.plane, self.mmsi, self.every_s, self.status = Plane(origin), mmsi, every_s, status
        self.time, self.bow, self.heading = START, -60j, 0.0
        self.particulars = Particulars(START, mmsi, name, hull_about_antenna(*hull))
        self._to_bow_m = hull[0]
        self.reports = []
        self._chance = random.Random(mmsi)

    def lie(self, minutes):
        return self.go(minutes, 0, 0)

    def go(self, minutes, knots, course_deg, turn_deg=0):
        bow, heading, run = self.bow, self.heading, toward(course_deg, knots * KNOT_M_S * 60)
        return self.follow(minutes, lambda m: (bow + run * m, heading + turn_deg * m / minutes))

    def swing(self, minutes, turn_deg):
        """Round the anchor, at the distance that she lies from it."""
        bow, heading, rate = self.bow, self.heading, turn_deg / minutes
        return self.follow(
            minutes, lambda m: (bow * cmath.rect(1, -math.radians(rate * m)), heading + rate * m)
        )

    def yaw(self, minutes, astern_knots=0):
        bow = self.bow

        def pose(m):
            sheer = math.sin(m * math.tau / 11)
            return bow + 70 * sheer - 1j * astern_knots * KNOT_M_S * 60 * m, 30 * sheer

        return self.follow(minutes, pose)

    def follow(self, minutes, pose):
        for second in range(self.every_s, minutes * 60 + 1, self.every_s):
            (bow, heading), (next_bow, next_heading) = pose(second / 60), pose((second + 1) / 60)
            antenna = bow - toward(heading, self._to_bow_m)
            way = next_bow - toward(next_heading, self._to_bow_m) - antenna
            antenna += complex(self._chance.gauss(0, 3), self._chance.gauss(0, 3))
            self.reports.append(
                Report(
                    self.time + second,
                    self.mmsi,
                    *self.plane.place(antenna.real, antenna.imag),
                    round(abs(way) / KNOT_M_S, 1),
                    round(bearing_deg(way.real, way.imag), 1) % 360,
                    round(heading) % 360,
                    self.status,
                )
            )
        self.time += minutes * 60
        self.bow, self.heading = pose(minutes)
        return self

    def spoil(self, **fields):
        self.reports = [report._replace(**fields) for report in self.reports]
        return self

    def events(self, traffic=None):
        traffic = traffic or Traffic()
        return list(filter(None, map(traffic.hear, [self.particulars, *self.reports])))

    def story(self):
        return [event.event for event in self.events()]


def sentences(kind="VDM", **message):
    return encode_dict({"mmsi": MMSI} | message, talker_id="AI", sentence_type=kind)


def position_sentence(report):
    way = {"speed": report.speed_knots, "course": report.course_deg, "heading": report.heading_deg}
    where = {"mmsi": report.mmsi, "lat": report.lat, "lon": report.lon}
    return sentences(type=1, status=report.status, **where, **way)[0]
