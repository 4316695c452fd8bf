"""All that the watch can be told. Each input is fed with a time, and journalled as it was fed."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from edge.common.errors import InputError
from edge.wire.messages import Name, NavigationReading, Timestamp, WindlassReading
from monitor.alerts.wording import Parts, text
from monitor.rules.forecast import MOST_HOURS, ForecastHour
from monitor.traffic.hazards import Hazard
from monitor.traffic.neighbours import Neighbour
from monitor.vessel import Seabed
from monitor.watch.memory import Memory
from monitor.watch.state import DrillPurpose, HazardMark, Orders, Text

NEIGHBOURS_AT_LEAST_EVERY_S = 60
CHART_EVERY_S = 300
"""Half the time for which a replay of the journal warms up."""


class Refusal(InputError):
    """Of an entry. `parts` has its figures as data."""

    def __init__(self, parts: Parts | str) -> None:
        self.parts: Parts = (parts,) if isinstance(parts, str) else parts
        super().__init__(text(self.parts))


class NeedsConfirmation(Refusal):
    """The evidence is against an entry that may still be right. It is taken with `confirmed`."""


class _Input(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Tick(_Input):
    """Time has passed with no reading to say so."""

    kind: Literal["tick"] = "tick"


class ClockStep(_Input):
    """The clock was stepped. This input's time, and all after it, are by the new clock."""

    kind: Literal["clock_step"] = "clock_step"
    by_s: float


class Start(_Input):
    """The monitor started. The watch forgets all but `memory`."""

    kind: Literal["start"] = "start"
    memory: Memory | None = None
    simulated: bool | None = None
    """For a record that has no vessel file to say so."""


class Link(_Input):
    """The monitor's own knowledge of its link to the sensors. Silence needs no such notice."""

    kind: Literal["link"] = "link"
    broken: Literal["broker", "edge"] | None


class StoreHealth(_Input):
    """Something is not being recorded, or was lost. `fault` says why, and None that it is over."""

    kind: Literal["store_health"] = "store_health"
    fault: Annotated[str, Field(max_length=500)] | None
    causes: tuple[Name, ...] = ()
    """A key for each cause that stands. One more makes the alert sound again."""


class IntakeHealth(_Input):
    """Readings keep being refused. `fault` says why, and None that it is over."""

    kind: Literal["intake_health"] = "intake_health"
    fault: Annotated[str, Field(max_length=500)] | None
    causes: tuple[Name, ...] = ()


class Neighbours(_Input):
    """The ships round her, from AIS, while an anchor is down. The most urgent is first."""

    kind: Literal["neighbours"] = "neighbours"
    ships: tuple[Neighbour, ...] = ()
    listened_s: float = 0
    """Since AIS was first heard, in this run of the monitor."""
    silent: bool = False
    """No other ship has been heard lately. `ships` are as they were last heard."""


class Chart(_Input):
    """The part of the ship's hazards that lies round her. It replaces the last."""

    kind: Literal["chart"] = "chart"
    hazards: tuple[Hazard, ...] = ()
    left_out: int = 0

    @model_validator(mode="after")
    def _have_places(self) -> Self:
        for hazard in self.hazards:
            lines = [*hazard.lines, *(ring for area in hazard.areas for ring in area)]
            if not (lines and all(lines) and all(hazard.areas)):
                raise ValueError("a hazard needs a place")
        return self


class _Action(_Input):
    by: Name = "bridge"
    """From where it was done."""
    officer: Name | None = None
    confirmed: bool | None = None
    """Entered again, after seeing the evidence against it."""


class Acknowledge(_Action):
    kind: Literal["acknowledge"] = "acknowledge"
    id: Name


class Silence(_Action):
    kind: Literal["silence"] = "silence"
    id: Name | None = None
    """Left out, every alert that is sounding."""


class SetSeabed(_Action):
    kind: Literal["set_seabed"] = "set_seabed"
    seabed: Seabed


class SetDepth(_Action):
    """From the surface. It overrides the sounder until it is withdrawn with None."""

    kind: Literal["set_depth"] = "set_depth"
    depth_m: Annotated[float, Field(gt=0, le=2000)] | None


class SetCounter(_Action):
    """This much chain is really out now."""

    kind: Literal["set_counter"] = "set_counter"
    anchor: Name
    chain_out_m: Annotated[float, Field(ge=0, le=2000)]


class MoveMark(_Action):
    kind: Literal["move_mark"] = "move_mark"
    anchor: Name
    lat: Annotated[float, Field(ge=-90, le=90)]
    lon: Annotated[float, Field(ge=-180, le=180)]


class AcceptReset(_Action):
    """The anchor dragged and holds again: watch it from where it now lies."""

    kind: Literal["accept_reset"] = "accept_reset"
    anchor: Name


class SetStopper(_Action):
    """For a stopper with no switch."""

    kind: Literal["set_stopper"] = "set_stopper"
    anchor: Name
    on: bool


class LetGo(_Action):
    """For a ship whose sensors cannot tell. Given again, it corrects the time or the length."""

    kind: Literal["let_go"] = "let_go"
    anchor: Name
    at: Timestamp | None = None
    """Left out, now."""
    chain_out_m: Annotated[float, Field(gt=0, le=2000)] | None = None


class Weighed(_Action):
    """The anchor is home. It also ends an anchor's being lost."""

    kind: Literal["weighed"] = "weighed"
    anchor: Name


class SetCondition(_Action):
    """For the voyage: a condition of the vessel file, or a draught."""

    kind: Literal["set_condition"] = "set_condition"
    condition: Name | None = None
    draught_m: Annotated[float, Field(ge=0.05, le=40)] | None = None

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.condition is None) == (self.draught_m is None):
            raise ValueError("give either a condition or a draught")
        return self


class SetOrders(_Action, Orders):
    """For this anchoring. With no limit and no text, the orders are withdrawn."""

    kind: Literal["set_orders"] = "set_orders"


class SetSea(_Action):
    kind: Literal["set_sea"] = "set_sea"
    wave_m: Annotated[float, Field(ge=0, le=30)] | None = None
    """The significant height."""
    exposed: bool | None = None


class SetForecast(_Action):
    """With no hours, the forecast is withdrawn."""

    kind: Literal["set_forecast"] = "set_forecast"
    hours: Annotated[tuple[ForecastHour, ...], Field(max_length=MOST_HOURS)] = ()


class Note(_Action):
    kind: Literal["note"] = "note"
    text: Text


class Drill(_Action):
    """A drill, or work on deck. It ends by itself, or with no `purpose`."""

    kind: Literal["drill"] = "drill"
    purpose: DrillPurpose | None
    minutes: Annotated[float, Field(ge=1, le=480)] = 30


class MarkHazard(_Action, HazardMark):
    """It lasts until it is removed, or another of its name is marked."""

    kind: Literal["mark_hazard"] = "mark_hazard"


class UnmarkHazard(_Action):
    kind: Literal["unmark_hazard"] = "unmark_hazard"
    name: Name


class Gauging(_Action):
    """Shackles count from the anchor, as the chain is rigged at the time."""

    kind: Literal["gauging"] = "gauging"
    anchor: Name
    shackle: Annotated[int, Field(ge=1, le=73)]
    diameter_mm: Annotated[float, Field(ge=2, le=200)]


class EndForEnd(_Action):
    kind: Literal["end_for_end"] = "end_for_end"
    anchor: Name


class GearCheck(_Action):
    kind: Literal["gear_check"] = "gear_check"
    anchor: Name
    part: Literal["brake", "d_shackle"]
    text: Text | None = None


Answering = Acknowledge | Silence
Marking = MarkHazard | UnmarkHazard
ShipAction = (
    SetSeabed | SetDepth | SetCondition | SetOrders | SetSea | SetForecast | Note | Drill | Marking
)
AnchorAction = (
    SetCounter
    | MoveMark
    | AcceptReset
    | SetStopper
    | LetGo
    | Weighed
    | Gauging
    | EndForEnd
    | GearCheck
)
CrewAction = Answering | ShipAction | AnchorAction
Notice = Tick | ClockStep | Start | Link | StoreHealth | IntakeHealth | Neighbours | Chart
Input = WindlassReading | NavigationReading | CrewAction | Notice

CREW_ACTION: TypeAdapter[CrewAction] = TypeAdapter(
    Annotated[CrewAction, Field(discriminator="kind")]
)
INPUT: TypeAdapter[Input] = TypeAdapter(Annotated[Input, Field(discriminator="kind")])


class Timed(NamedTuple):
    """`time` is UTC in seconds by the monitor's clock. The watch ignores a reading's own."""

    time: float
    input: Input
