"""A generated AIS feed."""

import math
import random

from monitor.physics.geo import Place
from monitor.simulator.sentences import ais_sentences

KATTEGAT = Place(56, 11)


def ais_feed(ships, minutes, spread_deg, centre=KATTEGAT):
    """Each sentence with its second.

    Of ten ships, four steam, four lie alongside and two swing at anchor.
    """
    chance = random.Random(1)
    fleet = [
        (chance.uniform(-1, 1), chance.uniform(-1, 1), chance.randrange(360)) for _ in range(ships)
    ]
    for second in range(minutes * 60):
        for number in range(second % 10, ships, 10):
            north, east, phase = fleet[number]
            kind, tick = number // 10 % 10, second // 10 + phase
            said = {"mmsi": 219_000_000 + number}
            if tick % 36 == 0:
                hull = {"to_bow": 120, "to_stern": 30, "to_port": 12, "to_starboard": 12}
                yield from _encoded(second, said | hull | {"type": 5, "shipname": f"SHIP {number}"})
            # Some of the ships alongside have left their status at "under way".
            if kind >= 5 and tick % 18:
                continue
            # Every track closes on itself, so that the feed can be repeated.
            turn = phase + 360 * second / (minutes * 60)
            if kind < 4:
                radius_m, heading, knots, status = minutes * 50, turn + 90, 10.2, 0
            elif kind < 8:
                radius_m, heading, knots, status = 0, phase, 0, 5 * (kind > 4)
            else:
                radius_m, heading, knots, status = 180, turn + 180, 0.4, 1
            lat = (
                centre.lat + north * spread_deg + radius_m * math.cos(math.radians(turn)) / 111_300
            )
            lon = (
                centre.lon
                + east * spread_deg * 1.8
                + radius_m * math.sin(math.radians(turn)) / 62_400
            )
            way = {"speed": knots, "course": (turn + 90) % 360, "heading": int(heading % 360)}
            yield from _encoded(
                second, said | way | {"type": 1, "lat": lat, "lon": lon, "status": status}
            )


def _encoded(second, message):
    return ((second, each) for each in ais_sentences(message))
