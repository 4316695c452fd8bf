"""What travels between an edge and the monitor, as JSON.

Unknown keys are ignored, so a newer publisher works with an older monitor. A change of meaning
takes a new `v`.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, TypeAdapter

from edge.common.clock import YEAR_2200_S, from_iso, iso

LARGEST_MESSAGE_BYTES = 16_384  # Under the embedded broker's 20 kB.


def _seconds(value: object) -> object:
    return from_iso(value) if isinstance(value, str) else value


Timestamp = Annotated[
    float,
    Field(ge=0, le=YEAR_2200_S),
    BeforeValidator(_seconds),
    PlainSerializer(iso, when_used="json"),
]
"""Seconds since 1970 in Python; UTC in ISO 8601 in JSON."""

Name = Annotated[str, Field(min_length=1, max_length=64)]
Sequence = Annotated[int, Field(ge=0, lt=2**53)]
Bearing = Annotated[float, Field(ge=0, le=360)]

Quality = Literal["good", "partial", "bad"]
"""`partial`: the channels in `faults` are unusable. `bad`: nothing in the reading is usable."""

Channel = Literal["chain_out_m", "brake_load_kn", "stopper_load_kn"]
Fault = Literal["broken_wire", "saturated", "not_a_number", "no_answer"]

Scaling = dict[Name, dict[Name, dict[Name, bool | int | float | Name]]]
"""By anchor and channel, the keys that the edge file gives it."""


class Message(BaseModel):
    model_config = ConfigDict(frozen=True, extra="ignore")

    v: Literal[1] = 1

    def encode(self) -> bytes:
        return self.__pydantic_serializer__.to_json(self, exclude_none=True)


class _Reading(Message):
    time: Timestamp | None = None
    """By the publisher's clock. Left out, the reading is dated when it arrives."""
    stream: Name | None = None
    seq: Sequence | None = None
    """Rises by one within `stream`. The monitor confirms numbered readings and ignores repeats."""
    quality: Quality = "good"


class WindlassReading(_Reading):
    """One sample of one anchor's gear. A channel that is not wired is left out."""

    kind: Literal["windlass"] = "windlass"
    anchor: Name
    chain_out_m: float | None = None
    brake_load_kn: float | None = None
    stopper_load_kn: float | None = None
    brake_on: bool | None = None
    stopper_on: bool | None = None
    clutch_in: bool | None = None
    faults: dict[Channel, Fault] | None = None


class NavigationReading(_Reading):
    """What one instrument said in one sentence. What it did not say is left out."""

    model_config = ConfigDict(allow_inf_nan=False)

    kind: Literal["navigation"] = "navigation"
    sensor: Name = "navigation"
    """Tells apart two instruments that report the same thing."""
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None
    datum: Name | None = None
    """The position's datum, only if it is not WGS 84 and could not be corrected to it."""
    relayed: bool | None = None
    """Passed on by another instrument, as AIS does. It is used only for want of anything else."""
    hdop: Annotated[float, Field(gt=0, le=100)] | None = None
    sog_kn: Annotated[float, Field(ge=0, le=100)] | None = None
    cog_deg: Bearing | None = None
    heading_deg: Bearing | None = None
    magnetic_heading_deg: Bearing | None = None
    """With deviation applied, and variation not."""
    variation_deg: Annotated[float, Field(ge=-180, le=180)] | None = None
    """East is positive."""
    depth_m: Annotated[float, Field(ge=0, le=12_000)] | None = None
    depth_from: Literal["surface", "transducer", "keel"] | None = None
    """Left out, the surface."""
    wind_kn: Annotated[float, Field(ge=0, le=250)] | None = None
    wind_deg: Bearing | None = None
    """Where the wind comes from."""
    wind_kind: Literal["apparent", "true", "ground"] | None = None
    """`apparent` and `true` are clockwise from the bow; `ground`, the default, from true north."""
    stw_kn: Annotated[float, Field(ge=-100, le=100)] | None = None


Reading = Annotated[WindlassReading | NavigationReading, Field(discriminator="kind")]
READING: TypeAdapter[Reading] = TypeAdapter(Reading)


class Backlog(Message):
    """Readings that missed their moment. They fill the record and sound nothing."""

    readings: list[Reading]
    sent: Timestamp | None = None
    """By the publisher's clock. It shows how far out that clock is."""


class Ais(Message):
    """Sentences as one feed gave them. They are neither spooled nor recorded."""

    sentences: list[str]
    feed: Name | None = None
    """Keeps apart the long messages of two receivers, which come in parts."""
    dropped: Sequence = 0
    """Sentences that there was no room for, since the last message."""


class Stored(Message):
    """The monitor's receipt: these readings are in its journal, and the spool may let them go."""

    stream: Name
    ranges: list[tuple[Sequence, Sequence]]
    """First and last `seq`, both included."""


class EdgeStatus(Message):
    """Retained. The last will is this message with `online` false."""

    edge: Name
    online: bool
    failing: dict[str, str] = {}
    """Each source that is being retried, and why."""
    instance: Name | None = None
    """New at each start. It tells apart two edges that have one id."""
    twin: bool = False
    """Another edge is using this id."""
    scaling: Scaling = {}
