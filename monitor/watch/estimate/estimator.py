"""One anchor's estimate, from what is trusted."""

from msgspec import Struct

from monitor.physics.floats import greater, lesser
from monitor.physics.units import SHACKLE_M
from monitor.rules.limits import anchor_holding_kn, holding_is_stated, proof_at_kn
from monitor.vessel import Seabed
from monitor.watch.estimate.chain import Chain, Ground
from monitor.watch.estimate.lay import Lay, Lie
from monitor.watch.estimate.length import chain_out
from monitor.watch.estimate.phases import Handling
from monitor.watch.estimate.riding import UNDER_WAY_KNOTS, Riding, Setting
from monitor.watch.estimate.run import Run
from monitor.watch.state import Lost
from monitor.watch.tackle import Tackle
from monitor.watch.trust.cells import Expected
from monitor.watch.trust.gear import Gear
from monitor.watch.trust.ship import Ship

_SHORT_STAY = 3.0
_WAY_ON_KNOTS = 2.5
"""Faster than a ship sheers."""
_PULLING = 0.25
"""Of the anchor's holding."""
_EASED = 0.5
"""She has ridden up this share of the height: the engine has taken the weight."""


class Estimate(Struct, frozen=True, gc=False):
    riding: Riding
    run: Run | None
    lie: Lie | None
    """None unless the anchor is down."""
    lost: Lost | None


class Estimator:
    def __init__(self, tackle: Tackle, gaugings_mm: dict[int, float]) -> None:
        self.tackle, self.gaugings_mm = tackle, gaugings_mm
        self._papers: dict[Seabed, Ground] = {}
        self._proofs_kn = {
            shackle: proof_at_kn(tackle.vessel, tackle.name, diameter_mm)
            for shackle, diameter_mm in gaugings_mm.items()
        }

    def least_height_m(self, ship: Ship) -> float:
        """With no depth, there is at least enough water to float her."""
        return (ship.depth_m or self.tackle.draught_m) + self.tackle.hawse_height_m

    def riding(
        self,
        now: float,
        ship: Ship,
        gear: Gear,
        setting: Setting,
        handling: Handling,
        worked_at: float,
        lay: Lay | None,
    ) -> Riding:
        tackle, ground = self.tackle, self._on_paper(setting.seabed)
        if lay and (lay.ground.held or lay.ground.slid):
            ground = Ground(
                ground.anchor_holding_kn, ground.stated, lay.ground.held, lay.ground.slid
            )
        typed_m, scale = (lay.typed_chain_m, lay.scale) if lay else (None, None)
        length = chain_out(tackle, gear.counter, typed_m, scale, down=handling.down)
        length_m = length.best_m if length and length.basis != "absent" else None
        least_m = self.least_height_m(ship)
        height_m = least_m if ship.depth_m else None
        hanging_m = least_m if length_m is None else lesser(length_m, least_m)
        hanging_kn = tackle.cable.weight_kn_m * hanging_m + tackle.dry_kn
        if hanging_m < least_m and not handling.down:
            hanging_kn = greater(hanging_kn, tackle.anchor_kn)
        chain, left_m, at_short_stay = None, None, False
        if length_m is not None:
            left_m = greater(tackle.aboard_m - length_m, 0.0)
            if height_m is not None:
                chain = Chain(tackle, length_m, height_m, ground)
                at_short_stay = length_m < _SHORT_STAY * height_m
        underfoot = at_short_stay and setting.rides_to_another
        weather_kn, sheer_kn = self._weather_pulls_kn(ship) if handling.down else (None, None)
        return Riding(
            now,
            tackle,
            ship,
            gear,
            setting,
            handling,
            worked_at,
            length,
            length_m,
            ground,
            height_m,
            hanging_kn,
            chain,
            chain.shape_at(gear.recent[-1].most_kn) if chain and gear.recent and lay else None,
            self.proof_kn(length_m) if self._proofs_kn else tackle.limits.proof_kn,
            left_m,
            at_short_stay,
            underfoot,
            handling.brought_up and not underfoot,
            (ship.way_knots or 0.0) > UNDER_WAY_KNOTS,
            weather_kn,
            sheer_kn,
        )

    def expected(self, riding: Riding, lay: Lay | None) -> Expected:
        """What the sensors are held against in the next second."""
        tackle = self.tackle
        to_seabed_kn = tackle.cable.weight_kn_m * self.least_height_m(riding.ship) + tackle.dry_kn
        if lay is None:
            housed = riding.handling.phase == "housed" and not riding.gear.load_rides
            return Expected(
                riding.hanging_kn, to_seabed_kn, down=riding.handling.down, housed=housed
            )
        seen, shape, scale = lay.lie.residual, riding.peak_shape, lay.scale
        pull_kn = riding.weather_pull_kn
        eased = (
            seen is None
            or seen.off_m < -_EASED * (riding.height_m or 0)
            or riding.setting.another_down
        )
        strongest_kn = greater(pull_kn or 0.0, shape.horizontal_kn if shape else 0.0)
        return Expected(
            riding.hanging_kn,
            to_seabed_kn,
            None if pull_kn is None or eased else riding.hanging_kn + pull_kn,
            True,
            riding.handling.phase == "riding",
            strongest_kn > _PULLING * riding.ground.anchor_holding_kn,
            bool(lay.lie.continuity and lay.lie.continuity.collapse),
            bool(scale and scale.is_gross),
        )

    def _weather_pulls_kn(self, ship: Ship) -> tuple[float, float] | tuple[None, None]:
        # With way on, her own momentum is on the chain, and the wind says nothing of that.
        if ship.wind_knots is None or (ship.speed_knots or 0.0) > _WAY_ON_KNOTS:
            return None, None
        wind_kn, sheering_kn, current_kn = self.tackle.unit_pulls_kn
        squared, stream_kn = ship.wind_knots**2, current_kn * (ship.current_knots or 0.0) ** 2
        return wind_kn * squared + stream_kn, sheering_kn * squared + stream_kn

    def _on_paper(self, seabed: Seabed) -> Ground:
        if seabed not in self._papers:
            holding_kn = anchor_holding_kn(self.tackle.vessel, self.tackle.name, seabed)
            self._papers[seabed] = Ground(holding_kn, holding_is_stated(seabed))
        return self._papers[seabed]

    def proof_kn(self, length_m: float | None) -> float:
        """With the length unknown, any shackle may be out."""
        out = (
            proof_kn
            for shackle, proof_kn in self._proofs_kn.items()
            if length_m is None or (shackle - 1) * SHACKLE_M <= length_m
        )
        return min([self.tackle.limits.proof_kn, *out])
