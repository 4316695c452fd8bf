"""A scenario file: the ship, the weather, a script, and the alerts that must and may come."""

import math
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, model_validator

from edge.common.tomlfile import Table
from monitor.alerts.catalogue import Priority
from monitor.simulator.installation import Installation
from monitor.traffic.hazards import Kind
from monitor.watch.inputs import CREW_ACTION, AnchorAction, CrewAction

Seconds = Annotated[float, Field(ge=0)]
Metres = Annotated[float, Field(ge=0)]
AnchorNumber = Annotated[int, Field(ge=1)]
"""Its place in the vessel file, so that a scenario can be run on any ship."""

Instrument = Literal["position", "heading", "depth", "wind", "log"]
Gauge = Literal["counter", "brake_cell", "stopper_cell"]
Switch = Literal["brake_switch", "stopper_switch", "clutch_switch"]
Fitting = Literal[Instrument, Gauge, "switches"]
Sensor = Literal[Instrument, "hdop", Gauge, Switch]
How = Literal[
    "scaled", "offset", "drifting", "frozen", "stuck", "restarted", "wild", "silent", "broken"
]

INSTRUMENTS: frozenset[Fitting] = frozenset(get_args(Instrument))
GAUGES: frozenset[Fitting] = frozenset(get_args(Gauge))
_ANCHOR_ACTIONS = {action.model_fields["kind"].default for action in get_args(AnchorAction)}


class Weather(Table):
    """Directions are not wrapped, so a change from 350 to 380 veers through north."""

    wind_kn: Annotated[float, Field(ge=0)] = 0
    wind_from_deg: float = 240
    current_kn: float = 0
    """Negative sets the other way."""
    current_from_deg: float = 240
    depth_m: Annotated[float, Field(gt=0)] = 25
    swell_m: Metres = 0
    """From trough to crest."""


class Sensors(Table):
    without: frozenset[Fitting] = frozenset()
    """With no sounder, the depth is typed in. With no counter and no cell, she has no switches."""
    stopper_cell: bool = False
    installation: Installation | Literal["typical"] = Installation()
    """A typical one is drawn from the seed."""
    position_m: Metres = 1.6
    """The standard deviation of the receiver's wander, north and east alike."""

    def has(self, fitting: Fitting) -> bool:
        return fitting not in self.without and (fitting != "stopper_cell" or self.stopper_cell)


class Riding(Table):
    anchor: AnchorNumber = 1
    chain_m: Metres
    leads_deg: float = 0
    """Clockwise from the bow."""


class Start(Table):
    lat: Annotated[float, Field(ge=-89, le=89)] = 51.47
    lon: Annotated[float, Field(ge=-180, le=180)] = 3.32
    heading_deg: float = 240
    speed_kn: float = 0
    riding: tuple[Riding, ...] = ()
    """Anchors that are down already."""


class _Step(Table):
    at_s: Seconds = 0
    after: str = "start"
    """The mark that `at_s` counts from."""
    mark: str | None = None
    """A name for the moment at which this step is taken."""


class _AnchorStep(_Step):
    anchor: AnchorNumber = 1


class Change(_Step):
    do: Literal["weather"]
    to: Weather
    """Only the keys that are given change."""
    over_s: Seconds = 0


class Engine(_Step):
    do: Literal["engine"]
    speed_kn: float | None = None
    """Over the ground, on her present heading. Left out, the engine is stopped."""


class Work(_AnchorStep):
    """`let_go` veers on the brake as she falls astern; `walk` veers or heaves in gear."""

    do: Literal["let_go", "walk"]
    to_m: Metres
    sternway_kn: Annotated[float, Field(ge=0)] | None = None
    """For `walk`: she makes this speed, and the engine takes no care of the chain."""


class Release(_AnchorStep):
    """The brake is thrown off with no thought for her speed, and put on again later."""

    do: Literal["release"]
    for_s: Seconds


class Act(_AnchorStep):
    do: Literal["stopper_on", "ride_in_gear", "part_chain", "foul_chain"]


class Hold(_AnchorStep):
    """The brake, or the ground, really holds this share of what the vessel file says."""

    do: Literal["brake_holds", "ground_holds"]
    share: Annotated[float, Field(ge=0)]


class Lie(_AnchorStep):
    do: Literal["lie"]
    sensor: Sensor
    how: How
    size: float = 0
    """In the sensor's own unit: a factor if `scaled`, and for each minute if `drifting`."""
    toward_deg: float = 0
    """For the position."""
    for_s: Seconds = math.inf

    @model_validator(mode="after")
    def _says_how_much(self) -> Self:
        if self.how in ("scaled", "offset", "drifting", "wild") and not self.size:
            raise ValueError(f"{self.how} needs a size")
        return self


class EdgeDown(_Step):
    do: Literal["edge_down"]
    for_s: Seconds


class Enter(_AnchorStep):
    """An officer's entry, as for `POST /api/actions`. Its times are seconds from the start."""

    do: Literal["enter"]
    action: dict[str, Any]

    def as_entered(self, anchor: str, start: float) -> CrewAction:
        named = {"anchor": anchor} if self.action.get("kind") in _ANCHOR_ACTIONS else {}
        return CREW_ACTION.validate_python(named | _dated(self.action, start))

    @model_validator(mode="after")
    def _is_an_action(self) -> Self:
        self.as_entered("any", 86_400)
        return self


def _dated(value: Any, start: float) -> Any:
    if isinstance(value, list):
        return [_dated(each, start) for each in value]
    if isinstance(value, dict):
        return {k: start + v if k in ("at", "time") else _dated(v, start) for k, v in value.items()}
    return value


Step = Annotated[
    Change | Engine | Work | Release | Act | Hold | Lie | EdgeDown | Enter,
    Field(discriminator="do"),
]


class Neighbour(Table):
    """Another ship, at anchor in the same weather. She is placed from where ours starts."""

    name: str
    ship: str = "tanker"
    bearing_deg: float
    distance_m: Metres
    veered_m: Metres
    script: tuple[Hold, ...] = ()


class Charted(Table):
    """A straight hazard. It is nearest to where she starts on this bearing."""

    kind: Kind
    name: str = ""
    bearing_deg: float
    distance_m: Metres


class Must(Table):
    """An alert that must be raised, at `priority` or higher, timed against the model's marks."""

    alert: str
    priority: Priority = "caution"
    after: str = "start"
    within_s: Seconds | None = None
    before: str | None = None
    lead_s: float = 0
    """How long ahead of `before`. Negative allows that much lateness."""
    moved_m: Metres | None = None
    """The most that the anchor may really have dragged by then."""
    clears: bool = False
    """Its condition must have ended by the end of the scenario."""


class Scenario(Table):
    story: str
    ship: str = "planet-v"
    seed: int = 1
    duration_s: Seconds
    """How much of it a test runs. A demo goes on."""
    rate_hz: float = 1
    """Of the windlass's samples, in a test."""
    demo_speed: float = 10
    may: tuple[str, ...] = ()
    """Warnings and alarms that are no fault here. Any other that is not a `must` is a false one."""
    refused: tuple[str, ...] = ()
    """The kinds of the script's entries that the watch must refuse. It must take the rest."""
    start: Start = Start()
    weather: Weather = Weather()
    sensors: Sensors = Sensors()
    neighbours: tuple[Neighbour, ...] = ()
    hazards: tuple[Charted, ...] = ()
    script: tuple[Step, ...] = ()
    must: tuple[Must, ...] = ()

    @property
    def anchors_worked(self) -> int:
        steps = (*self.script, *self.start.riding)
        return max((getattr(step, "anchor", 1) for step in steps), default=1)
