"""What a scenario puts round the ship: others at anchor, heard by AIS, and a file of hazards."""

import json
from collections.abc import Iterator

from monitor.simulator.library import load_ship
from monitor.simulator.scenario import Change, Neighbour, Riding, Scenario, Start
from monitor.simulator.sea import toward
from monitor.simulator.sensors import lat_lon
from monitor.simulator.sentences import ais_sentences
from monitor.simulator.simulation import Simulation
from monitor.traffic.reports import AT_ANCHOR

_REPORT_EVERY_S = 180  # ITU-R M.1371, for a ship at anchor.
_STAGGER_S = 20
_FIRST_MMSI = 999_000_001  # No country has the code 999.
_HALF_HAZARD_M = 5000


class Neighbours:
    """Each is a simulation of her own, which keeps up with `ours`."""

    def __init__(self, ours: Simulation) -> None:
        self._ours = ours
        self._ships = [
            (each.name, _riding(each, ours, number))
            for number, each in enumerate(ours.scenario.neighbours, 1)
        ]
        self._due_s = [ours.elapsed_s + _STAGGER_S * n for n in range(1, len(self._ships) + 1)]

    def sentences(self) -> Iterator[str]:
        """Those that have been sent since the last call."""
        now_s = self._ours.elapsed_s
        for number, (name, run) in enumerate(self._ships):
            while run.elapsed_s + 1 <= now_s:
                run.advance(run.elapsed_s + 1)
            if now_s >= self._due_s[number]:
                self._due_s[number] = now_s + _REPORT_EVERY_S
                yield from transmission(run, _FIRST_MMSI + number, name)


def transmission(run: Simulation, mmsi: int, name: str) -> list[str]:
    """Her particulars, and her position as her own instruments give it."""
    hull, antenna = run.vessel.vessel, run.vessel.navigation
    fix, gyro, *_ = run.navigation.read(run.elapsed_s)
    particulars = {
        "to_bow": round(antenna.antenna_aft_of_bow_m),
        "to_stern": round(hull.length_m - antenna.antenna_aft_of_bow_m),
        "to_port": round(hull.breadth_m / 2 + antenna.antenna_to_starboard_m),
        "to_starboard": round(hull.breadth_m / 2 - antenna.antenna_to_starboard_m),
    }
    position = {
        "lat": fix.lat or 0,
        "lon": fix.lon or 0,
        "speed": fix.sog_kn or 0,
        "course": (fix.cog_deg or 0) % 360,
        "heading": round(gyro.heading_deg or 0) % 360,
    }
    return [
        *ais_sentences({"type": 5, "mmsi": mmsi, "shipname": name, **particulars}),
        *ais_sentences({"type": 3, "mmsi": mmsi, "status": AT_ANCHOR, **position}),
    ]


def _riding(her: Neighbour, ours: Simulation, number: int) -> Simulation:
    story = ours.scenario
    weather = (step for step in story.script if isinstance(step, Change) and step.after == "start")
    hers = Scenario(
        story=her.name,
        seed=story.seed + number,
        duration_s=story.duration_s,
        start=Start(heading_deg=story.start.heading_deg, riding=(Riding(chain_m=her.veered_m),)),
        weather=story.weather,
        script=(*weather, *her.script),
    )
    place = lat_lon(ours.origin, her.distance_m * toward(her.bearing_deg))
    return Simulation(hers, load_ship(her.ship), place=place)


def hazards_geojson(ours: Simulation) -> str:
    features = []
    for each in ours.scenario.hazards:
        ends = (complex(each.distance_m, side * _HALF_HAZARD_M) for side in (-1, 1))
        line = [lat_lon(ours.origin, end * toward(each.bearing_deg))[::-1] for end in ends]
        features.append(
            {
                "type": "Feature",
                "properties": {"kind": each.kind, "name": each.name},
                "geometry": {"type": "LineString", "coordinates": line},
            }
        )
    return json.dumps({"type": "FeatureCollection", "features": features})
