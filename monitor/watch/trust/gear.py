"""What can be trusted of one windlass's sensors."""

from msgspec import Struct
from msgspec.structs import replace

from monitor.watch.memory import AnchorMemory, CellName
from monitor.watch.sensors.cell import CellSignal
from monitor.watch.sensors.counter import OUT_M, Count
from monitor.watch.sensors.windlass import Sample, Switches, WindlassSignals
from monitor.watch.tackle import Tackle
from monitor.watch.trust.cells import CellTrust, Expected
from monitor.watch.trust.load import Load, TensionStats
from monitor.watch.trust.swings import Swings
from monitor.watch.trust.verdict import Verdict, verdict

_SOUND = frozenset({"ok", "absent"})
_WORKED_M_S = 0.1
_RUNNING_FREE_M_S = 1.0
_AT_ANCHOR_KNOTS = 2.5
_HOME_S = 300.0
"""A sheer. A riding ship's load may pass through the anchor's weight, but does not stay there."""


class TrustedCell(Struct, frozen=True, gc=False):
    status: str
    load_kn: float | None
    """Inboard. None unless the cell is trusted."""
    latest_kn: float | None
    """One sample ahead of `load_kn`, and not yet judged."""
    bears: bool


_UNWIRED = TrustedCell("absent", None, None, False)


class Gear(Struct, frozen=True, gc=False):
    counter: Count
    """With the status `short`, its length is not used."""
    switches: Switches
    on_stopper: bool
    """By its switch, or by the crew's word."""
    stopper_bypassed: bool
    """So they say, but the brake has the chain."""
    brake: TrustedCell
    stopper: TrustedCell
    measured: bool
    """A cell bears the chain now."""
    partly_unseen: bool
    """The gear, a stopper with no cell or the cell's range hides some of the load."""
    tension_kn: float | None
    """Outboard. The latest that was measured, however long ago."""
    zero_error_kn: float
    recent: tuple[TensionStats, ...]
    """The last ten seconds, or as many of them as were measured without a break."""
    load_rides: bool
    """The load moves as a riding ship's does."""
    least_borne_kn: float | None
    """The lightest minute since the chain was last worked."""
    load_is_housed: bool
    """For minutes it has been just the anchor's weight."""
    measured_kn: float | None
    """The tension, if a cell bears the chain now."""
    whole_load_measured: bool

    @property
    def wired(self) -> bool:
        return not self.counter.status == self.brake.status == self.stopper.status == "absent"

    @property
    def sound(self) -> bool:
        """No sensor that it has is doubted or has stopped."""
        statuses = (self.counter.status, self.brake.status, self.stopper.status)
        return _SOUND.issuperset(statuses) and not self.stopper_bypassed

    def verdicts(self) -> dict[str, Verdict]:
        verdicts = {
            "counter": verdict(self.counter.status),
            "brake_cell": verdict(self.brake.status),
            "stopper_cell": verdict(self.stopper.status),
        }
        return (
            verdicts | {"stopper_switch": Verdict("bypassed")}
            if self.stopper_bypassed
            else verdicts
        )


class GearTrust:
    def __init__(self, tackle: Tackle, memory: AnchorMemory) -> None:
        self._efficiency, self._has_stopper = tackle.anchor.hawse_efficiency, tackle.anchor.stopper
        self._anchor_kn, self._chain_kn_m = tackle.anchor_kn, tackle.cable.weight_kn_m
        self._load = Load(self._efficiency)
        self._brake = CellTrust(tackle, memory.cells.get("brake"))
        self._stopper = CellTrust(tackle, memory.cells.get("stopper"))
        self._swings = Swings()
        self._expected = Expected()
        self._said_on_stopper, self._counter_short = memory.said_on_stopper, memory.counter_short
        self._on_stopper = self._stopper_bypassed = False
        self._unlike_housed_at: float | None = None

    def expect(self, expected: Expected) -> None:
        self._expected = expected
        self._load.expect(expected.hanging_kn)

    def hear_of_stopper(self, *, on: bool) -> None:
        self._said_on_stopper = on

    def hear_of_let_go(self) -> None:
        """The crew says that an anchor is down, and the counter does not."""
        self._counter_short = True

    def forget_riding(self) -> None:
        """The crew says that the anchor is home."""
        self._swings.clear()
        self._counter_short = False

    def memory(self) -> tuple[bool, bool, dict[CellName, float | None]]:
        frozen: dict[CellName, float | None]
        frozen = {"brake": self._brake.frozen_kn, "stopper": self._stopper.frozen_kn}
        return self._said_on_stopper, self._counter_short, frozen

    def peak_kn(self, now: float) -> float | None:
        return self._load.peak_kn(now)

    def read(self, time: float, sample: Sample) -> float | None:
        """The tension, if this sample measured one."""
        stopper_kn = sample.stopper_kn
        tension_kn = self._load.read(
            time,
            self._brake.load_kn(sample.brake_kn),
            stopper_kn if stopper_kn is None else self._stopper.load_kn(stopper_kn),
        )
        if tension_kn is None:
            brake_on, stopper_on, clutch_in = sample.switches
            if brake_on is False or clutch_in or stopper_on or self._said_on_stopper:
                self._load.bypass_brake()
        return tension_kn

    def each_second(self, now: float, heard: WindlassSignals, way_knots: float | None) -> None:
        count, (brake_on, stopper_on, clutch_in) = heard.counter, heard.switches
        if self._said_on_stopper and abs(count.speed.over_10_s_m_s) > _WORKED_M_S:
            self._said_on_stopper = False  # Nobody remembers to say that it came off.
        on_stopper, expected = stopper_on or self._said_on_stopper, self._expected
        free = brake_on is False or (brake_on is None and count.speed.now_m_s > _RUNNING_FREE_M_S)
        self._brake.learn_zero(heard.brake.load_kn if free else None)
        if not (clutch_in or on_stopper) and self._load.bears(heard.brake.load_kn):
            self._brake.look_for_freeze(heard.brake, count.length_m, expected)
        if not clutch_in and self._load.bears(heard.stopper.load_kn):
            self._stopper.look_for_freeze(heard.stopper, count.length_m, expected)
        brake_kn = self._brake.load_kn(heard.brake.load_kn)
        stopper_kn = self._stopper.load_kn(heard.stopper.load_kn)
        self._load.end_second(now, brake_kn, stopper_kn)
        self._follow_load(now, heard, brake_kn, stopper_kn, way_knots)
        switched = (
            brake_on and clutch_in is False and (stopper_on is False or not self._has_stopper)
        )
        holds = not on_stopper and bool(switched or self._swings.moving)
        self._brake.weigh(now, heard.brake.load_kn, expected, holds=holds)
        unseen = bool(on_stopper) and heard.stopper.status == "absent"
        takes = self._swings.moving or self._stopper_bypassed
        self._stopper_bypassed = (
            unseen and expected.down and takes and self._load.measured(now, brake_kn, None)
        )
        self._judge_counter(count)

    def gear(self, now: float, heard: WindlassSignals) -> Gear:
        brake, stopper = (
            self._cell(self._brake, heard.brake),
            self._cell(self._stopper, heard.stopper),
        )
        count, switches, bypassed = heard.counter, heard.switches, self._stopper_bypassed
        if self._counter_short:
            count = replace(count, status="short", length_m=None, working=False)
        elif self._expected.counter_misreads and count.status == "ok":
            count = replace(count, status="misreads")
        on_stopper = bool(switches.stopper_on or self._said_on_stopper) and not bypassed
        hidden = switches.clutch_in or heard.brake.pinned or heard.stopper.pinned
        load = self._load
        measured = (
            brake.bears or stopper.bears or load.measured(now, brake.load_kn, stopper.load_kn)
        )
        partly_unseen = bool(hidden) or (on_stopper and stopper.status != "ok")
        return Gear(
            count,
            switches._replace(stopper_on=False) if bypassed else switches,
            on_stopper,
            bypassed,
            brake,
            stopper,
            measured,
            partly_unseen,
            load.tension_kn,
            (self._stopper if stopper.bears else self._brake).zero_error_kn,
            load.recent,
            self._swings.moving,
            None if on_stopper else self._swings.least_kn,
            self._unlike_housed_at is not None and now - self._unlike_housed_at > _HOME_S,
            load.tension_kn if measured else None,
            bool(load.recent) and not partly_unseen,
        )

    def _cell(self, trust: CellTrust, heard: CellSignal) -> TrustedCell:
        if heard.status == "absent":
            return _UNWIRED
        load_kn = trust.load_kn(heard.load_kn)
        return TrustedCell(trust.status(heard), load_kn, heard.latest_kn, self._load.bears(load_kn))

    def _follow_load(
        self,
        now: float,
        heard: WindlassSignals,
        brake_kn: float | None,
        stopper_kn: float | None,
        way_knots: float | None,
    ) -> None:
        tension_kn = ((brake_kn or 0.0) + (stopper_kn or 0.0)) / self._efficiency
        # What the load did before the stopper went on or came off says nothing of where it is now.
        on_stopper, was = bool(heard.switches.stopper_on or self._said_on_stopper), self._on_stopper
        self._on_stopper = on_stopper
        worked = heard.counter.speed.over_10_s_m_s or heard.switches.clutch_in or on_stopper != was
        if worked or (way_knots or 0) > _AT_ANCHOR_KNOTS:
            self._swings.clear()
        else:
            self._swings.add(tension_kn, self._expected.to_seabed_kn)
        # Its weight in water, or in air.
        like_housed = 0.9 < tension_kn / self._anchor_kn < 1.3 and not self._swings.moving
        if self._unlike_housed_at is None or not like_housed:
            self._unlike_housed_at = now

    def _judge_counter(self, count: Count) -> None:
        """Until the anchor is on the bottom, the load is a weight, and does not swing."""
        if count.length_m is None or count.status == "absent":
            self._counter_short = False
            return
        expected = self._expected
        if self._counter_short:
            reaches = count.length_m * self._chain_kn_m > 1.5 * expected.to_seabed_kn
            self._counter_short = expected.down and not (reaches and count.length_m > OUT_M)
        else:
            self._counter_short = self._swings.moving and not expected.down
