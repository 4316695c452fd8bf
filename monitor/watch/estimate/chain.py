"""The chain that is out, its catenary under any load, and what it and the anchor hold."""

from functools import lru_cache

from msgspec import Struct

from monitor.physics import catenary, holding
from monitor.physics.catenary import Shape
from monitor.physics.floats import greater
from monitor.watch.memory import Proof
from monitor.watch.state import HoldingBasis
from monitor.watch.tackle import Tackle


@lru_cache(64)
def _at_dragging(anchor_kn: float, tackle: Tackle, length_m: int, height_m: int) -> Shape:
    """It is a search, so it is asked only for whole metres, and remembered."""
    return holding.at_dragging(anchor_kn, tackle.cable, length_m, height_m)


class Ground(Struct, frozen=True, gc=False):
    anchor_holding_kn: float
    """On paper."""
    stated: bool = True
    """On rock and its like the paper figure means nothing, and is used only to bound the reach."""
    held: Proof | None = None
    slid: Proof | None = None


class Chain(Struct, frozen=True, gc=False):
    tackle: Tackle
    length_m: float
    height_m: float
    """Of the hawse above the seabed."""
    ground: Ground

    def shape_at(self, tension_kn: float) -> Shape:
        wet_kn = greater(tension_kn - self.tackle.dry_kn, 0.0)
        return catenary.from_tension(self.tackle.cable, self.length_m, self.height_m, wet_kn)

    def reach_at_m(self, tension_kn: float) -> float:
        wet_kn = greater(tension_kn - self.tackle.dry_kn, 0.0)
        return catenary.reach_at_tension(self.tackle.cable, self.length_m, self.height_m, wet_kn)

    def shape_under(self, pull_kn: float) -> Shape:
        tackle = self.tackle
        return catenary.from_pull(
            tackle.cable, self.length_m, self.height_m, pull_kn, tackle.anchor_kn
        )

    def on_paper(self) -> Shape | None:
        """The catenary when the pull equals the paper holding. None with the anchor clear."""
        if self.length_m <= self.height_m + 1:
            return None
        length_m, height_m = round(self.length_m), round(self.height_m) or 1
        return _at_dragging(self.ground.anchor_holding_kn, self.tackle, length_m, height_m)

    def learnt(self) -> tuple[HoldingBasis, float] | None:
        """The holding that this anchoring has shown, where that is a better figure than paper's."""
        stated, held, slid = self.ground.stated, self.ground.held, self.ground.slid
        if slid:
            friction_kn_m = holding.CHAIN_FRICTION * self.tackle.cable.weight_kn_m
            more_kn = friction_kn_m * (self.length_m - slid.length_m)
            return "slid", max(slid.pull_kn + more_kn, slid.pull_kn / 4)
        if held and stated and (paper := self.on_paper()) and held.pull_kn > paper.horizontal_kn:
            return "proved", held.pull_kn
        return None

    def holding_basis(self) -> HoldingBasis | None:
        learnt = self.learnt()
        return learnt[0] if learnt else "paper" if self.ground.stated else None

    def holding(self, shape: Shape) -> tuple[float, HoldingBasis] | tuple[None, None]:
        if learnt := self.learnt():
            return learnt[1], learnt[0]
        if not self.ground.stated:
            return None, None
        return holding.holding_kn(self.ground.anchor_holding_kn, self.tackle.cable, shape), "paper"

    def at_dragging(self) -> Shape | None:
        """The catenary when the pull equals the best figure for the holding."""
        if learnt := self.learnt():
            return self.shape_under(learnt[1])
        return self.on_paper() if self.ground.stated else None

    def length_to_hold_m(self, pull_kn: float, share: float) -> float | None:
        """The least chain with which this pull is that share of the holding."""
        cable, anchor_kn = self.tackle.cable, self.ground.anchor_holding_kn
        if learnt := self.learnt():
            grounded_m = self.shape_under(learnt[1]).grounded_m
            anchor_kn = learnt[1] - holding.CHAIN_FRICTION * cable.weight_kn_m * grounded_m
        elif not self.ground.stated:
            return None
        return holding.length_to_hold(anchor_kn, cable, self.height_m, pull_kn, share)
