"""Which anchorings are asked for: those of a time, or of a place."""

import math
from typing import Annotated, Self

from pydantic import BaseModel, Field, model_validator

from edge.wire.messages import Timestamp
from monitor.history.anchoring import Anchoring
from monitor.history.book import FOR_EVER
from monitor.physics.geo import Place, Plane
from monitor.physics.units import MILE_M

NEAR_M = 2 * MILE_M
"""Within this, an anchoring was at the same place."""


class Choice(BaseModel):
    start: Annotated[Timestamp | None, Field(alias="from")] = None
    to: Timestamp | None = None
    lat: Annotated[float | None, Field(ge=-90, le=90)] = None
    lon: Annotated[float | None, Field(ge=-180, le=180)] = None

    @model_validator(mode="after")
    def _a_whole_place(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError("give both lat and lon")
        return self

    @property
    def span(self) -> tuple[float, float]:
        return self.start or FOR_EVER[0], FOR_EVER[1] if self.to is None else self.to

    def is_near(self, anchoring: Anchoring) -> bool:
        if self.lat is None or self.lon is None:
            return True
        if anchoring.lat is None or anchoring.lon is None:
            return False
        plane = Plane(Place(self.lat, self.lon))
        return math.hypot(*plane.metres(Place(anchoring.lat, anchoring.lon))) <= NEAR_M
