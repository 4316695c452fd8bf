"""How much chain is out: counted, typed, or worked out from how far she lies from the anchor."""

from msgspec import Struct

from monitor.physics.floats import greater, lesser
from monitor.watch.sensors.counter import Count
from monitor.watch.state import Basis
from monitor.watch.tackle import Tackle

_WORN_SHARE = 0.015
"""A worn chain has a longer pitch than its counter was told."""
_TYPED_ERROR_M = 8.0
"""An officer gives it to the nearest shackle."""
_USUAL_SHARE, _UNKNOWN_SHARE = 0.6, 0.25
"""Of the chain aboard: what is commonly veered, and the error in assuming so."""
_KNOWN_M = 12.0


class Scale(Struct, frozen=True, gc=False):
    """The length's error, as the anchor's distance shows it."""

    share: float
    error: float

    @property
    def is_gross(self) -> bool:
        return abs(self.share) > lesser(greater(0.08, 3 * self.error), greater(0.3, 2 * self.error))


class Length(Struct, frozen=True, gc=False):
    said_m: float
    """By the counter or the crew, or else assumed."""
    error_m: float
    best_m: float
    basis: Basis
    """`absent` while `best_m` is too rough to show or to judge by."""
    counted: bool


def chain_out(
    tackle: Tackle, count: Count, typed_m: float | None, scale: Scale | None, *, down: bool
) -> Length | None:
    if (counted_m := count.length_m) is not None and (typed_m is None or count.working):
        error_m = counted_m * greater(_WORN_SHARE, tackle.vessel.sensors.counter_share / 2)
        if count.status == "misreads" and scale:
            return Length(counted_m, error_m, _scaled_m(counted_m, scale), "estimated", True)
        basis: Basis = "stale" if not count.working else "estimated" if count.jumped else "measured"
        return Length(counted_m, error_m, counted_m, basis, True)
    if not down:
        return None
    if typed_m:
        error_m = lesser(_TYPED_ERROR_M, 0.1 * typed_m)
        if scale and scale.is_gross:
            return Length(typed_m, error_m, _scaled_m(typed_m, scale), "estimated", False)
        return Length(typed_m, error_m, typed_m, "typed", False)
    aboard_m = tackle.aboard_m
    said_m = _USUAL_SHARE * aboard_m
    known = scale is not None and scale.error * said_m < _KNOWN_M
    best_m = lesser(_scaled_m(said_m, scale), aboard_m) if scale else said_m
    return Length(
        said_m, _UNKNOWN_SHARE * aboard_m, best_m, "estimated" if known else "absent", False
    )


def _scaled_m(length_m: float, scale: Scale) -> float:
    return greater(length_m * (1 + scale.share), 1.0)
