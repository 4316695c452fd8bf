"""The watch on one anchor: its readings, taken through the stages."""

from msgspec.structs import replace

from edge.wire.messages import WindlassReading
from monitor.alerts.board import Board
from monitor.watch.alerts.latches import Latches, rota
from monitor.watch.checks import lists
from monitor.watch.checks.gear import least_notable_kn
from monitor.watch.estimate.estimator import Estimate, Estimator
from monitor.watch.estimate.evidence import Evidence
from monitor.watch.estimate.lay import Lay
from monitor.watch.estimate.phases import Phases
from monitor.watch.estimate.riding import Riding, Setting
from monitor.watch.estimate.run import Run, follow_run
from monitor.watch.memory import AnchorMemory, LayMemory
from monitor.watch.sensors.windlass import WindlassSensors
from monitor.watch.state import Lost
from monitor.watch.tackle import Tackle
from monitor.watch.trust.gear import Gear, GearTrust
from monitor.watch.trust.ship import Ship

_ENDED_BY_WEIGHING = [
    "brake_slipping",
    *(check.alert for check in (*lists.ON_LOAD, *lists.ON_THE_SEABED)),
]
"""The next anchoring starts clean, and sounds for its own troubles."""
_OF_AN_ENTRY = (
    *("anchor_dragging", "anchor_moved", "catenary_mismatch", "holding_overload", "anchor_uplift"),
    *("short_scope", "load_unmeasured", "bitter_end_near", "windlass_limit", "sensor_fault"),
)
_MISTAKE_S = 3600.0
"""An entry that has stood for longer is replaced because things changed. It was not wrong."""
_ONSET_S = 1.0


class Context:
    """What the ship's watch tells each anchor's. It is renewed once a second, and on an entry."""

    def __init__(self, ship: Ship, setting: Setting, lays: dict[str, Lay]) -> None:
        self.ship, self.setting, self.lays = ship, setting, lays
        self.muted: frozenset[str] = frozenset()
        self.utc_offset_s = 0.0


class AnchorWatch:
    def __init__(
        self, tackle: Tackle, board: Board, memory: AnchorMemory, now: float, context: Context
    ) -> None:
        self.name, self.context, self.lost = tackle.name, context, memory.lost
        step_m, thresholds = tackle.vessel.sensors.counter_step_m, tackle.vessel.alerts
        self.sensors = WindlassSensors(tackle.limits.breaking_kn, step_m, memory, now)
        self.trust = GearTrust(tackle, memory)
        self.phases = Phases(tackle, memory)
        self._evidence = Evidence()
        self._run: Run | None = None
        self._parted_at: Lost | None = None
        self._entered: dict[str, tuple[float, set[str]]] = {}
        self._heard_before = memory.heard
        always = [check(thresholds) for check in lists.ALWAYS]
        on_the_seabed = [check(thresholds) for check in lists.ON_THE_SEABED]
        self._clear, self._down = rota(always), rota([*always, *on_the_seabed])
        self._on_movement, self._on_load = (
            rota((check for check in always if type(check) in urgent), at_once=True)
            for urgent in (lists.ON_MOVEMENT, lists.ON_LOAD)
        )
        self.alerts = Latches(board, self.name, [*always, *on_the_seabed])
        if memory.down:
            context.lays[self.name] = Lay(memory.lay or LayMemory(), memory.fit)
        self.rig(tackle, memory.gaugings_mm)
        self.estimate = self.settle(now)
        """As of the last whole second, or the last entry."""

    @property
    def lay(self) -> Lay | None:
        return self.context.lays.get(self.name)

    @property
    def has_been_heard(self) -> bool:
        return self._heard_before or self.estimate.riding.gear.wired

    def rig(self, tackle: Tackle, gaugings_mm: dict[int, float]) -> None:
        """Her loading has changed, or a shackle has been gauged."""
        self.estimator = Estimator(tackle, gaugings_mm)
        self._notable_kn = least_notable_kn(tackle, self.estimator.proof_kn(None))

    def read(self, time: float, now: float, reading: WindlassReading) -> None:
        """What cannot wait for the end of the second is judged here."""
        sample = self.sensors.read(time, reading)
        if sample.chain_moved:
            seen = self.settle(now)
            self._run = follow_run(self._run, seen.riding)
            seen = replace(seen, run=self._run)
            self.alerts.judge(now, self._on_movement, seen, self.context.muted)
        elif self.phases.handling.phase == "unknown" and reading.chain_out_m is not None:
            self.settle(now)
        tension_kn = self.trust.read(time, sample)
        if tension_kn is not None and tension_kn >= self._notable_kn:
            self.alerts.judge(now, self._on_load, self.glance(now, self.context.ship))

    def each_second(self, now: float) -> None:
        context, standing, heard = self.context, self.alerts.standing, self.sensors.signals(now)
        self.trust.each_second(now, heard, context.ship.way_knots)
        gear = self.trust.gear(now, heard)
        if self._evidence.shows_count_right(self.estimate, gear):
            self.sensors.accept_count()
            gear = self._gear(now)
        riding = self._follow(now, gear)
        self._run = follow_run(self._run, riding)
        if lay := self.lay:
            utc, parted = now + context.utc_offset_s, "chain_parted" in standing
            lay.each_second(riding, utc, dragging="anchor_dragging" in standing, parted=parted)
            self._parted_at = (self._parted_at or _lost(riding, lay, utc)) if parted else None
        self.estimate = seen = Estimate(
            riding, self._run, lay.lie if lay else None, self.lost or self._parted_at
        )
        self.trust.expect(self.estimator.expected(riding, lay))
        self.alerts.judge(now, self._down if lay else self._clear, seen, context.muted)

    def settle(self, now: float) -> Estimate:
        """Brings the phase up to the latest sample or entry."""
        riding, lay = self._follow(now, self._gear(now)), self.lay
        self.trust.expect(self.estimator.expected(riding, lay))
        return Estimate(riding, self._run, lay.lie if lay else None, self.lost or self._parted_at)

    def glance(self, now: float, ship: Ship) -> Estimate:
        """The estimate with the latest sample in it. It moves nothing on."""
        lay = self.lay
        return Estimate(
            self._riding(now, ship, self._gear(now)), self._run, lay.lie if lay else None, self.lost
        )

    def take_back_entry(self, now: float, what: str) -> float | None:
        """A typed figure replaces the last. What that one raised ends, to be judged afresh."""
        last, self._entered[what] = self._entered.get(what), (now, set(self.alerts.standing))
        if last is None or now - last[0] > _MISTAKE_S:
            return None
        self.alerts.end(now, [name for name in _OF_AN_ENTRY if name not in last[1]])
        self._entered[what] = (now, set(self.alerts.standing))
        return (
            last[0] + self.context.utc_offset_s - _ONSET_S
            if "anchor_dragging" not in last[1]
            else None
        )

    def memory(self, now: float) -> AnchorMemory:
        heard, lay = self.sensors.signals(now), self.lay
        count, cells = heard.counter, {"brake": heard.brake, "stopper": heard.stopper}
        said_on_stopper, counter_short, frozen_kn = self.trust.memory()
        kept, fit = lay.memory() if lay else (None, None)
        return AnchorMemory(
            mark=lay.lie.mark if lay else None,
            fit=fit,
            lay=kept,
            brought_up=self.phases.handling.brought_up,
            heard=self.has_been_heard,
            chain_out_m=None if count.length_m is None else round(count.length_m),
            counter_offset_m=count.offset_m,
            counter_failed=count.jumped,
            counter_short=counter_short,
            said_on_stopper=said_on_stopper,
            cells={
                name: kn for name, kn in frozen_kn.items() if lay and cells[name].status != "absent"
            },
            lost=self.lost,
            gaugings_mm=self.estimator.gaugings_mm,
        )

    def _follow(self, now: float, gear: Gear) -> Riding:
        ship, phases, lay = self.context.ship, self.phases, self.lay
        if self._evidence.counter_leads(gear, lay):
            touchdown_m = self.estimator.least_height_m(ship)
            touchdown_m += 0 if ship.depth_m else self.estimator.tackle.last_shackle_m
            parted = self._parted_at is not None
            phases.follow(now, gear.counter, touchdown_m, sounded=bool(ship.depth_m), parted=parted)
        elif event := self._evidence.without_counter(now, ship, gear, lay):
            phases.take(now, event)
        else:
            phases.wait(now)
        if phases.handling.down and lay is None:
            let_go_at = None if phases.handling.brought_up else now + self.context.utc_offset_s
            self.context.lays[self.name], self.lost = (
                Lay(LayMemory(let_go_at=let_go_at), None),
                None,
            )
        elif lay and not phases.handling.down:
            del self.context.lays[self.name]
            self.lost = self._parted_at if phases.handling.phase == "lost" else None
            self._parted_at = None
            self.alerts.end(now, _ENDED_BY_WEIGHING)
        return self._riding(now, ship, gear)

    def _riding(self, now: float, ship: Ship, gear: Gear) -> Riding:
        phases = self.phases
        return self.estimator.riding(
            now, ship, gear, self.context.setting, phases.handling, phases.worked_at, self.lay
        )

    def _gear(self, now: float) -> Gear:
        return self.trust.gear(now, self.sensors.signals(now))


def _lost(riding: Riding, lay: Lay, utc: float) -> Lost:
    mark = lay.lie.mark
    if mark and (towed_to := lay.lie.towed_to) and lay.lie.drag:
        error_m = round(mark.error_m + lay.lie.drag.moved_m, 1)
        mark = mark.model_copy(update={**towed_to._asdict(), "error_m": error_m})
    return Lost(at=utc, mark=mark, depth_m=riding.ship.depth_m, chain_m=riding.length_m)
