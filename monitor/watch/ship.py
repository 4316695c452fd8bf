"""The watch on the ship: her navigation feed through the stages, her anchors, and the entries."""

from contextlib import suppress

from edge.common.errors import InputError
from edge.wire.messages import NavigationReading, WindlassReading
from monitor.alerts.board import Alert, Board
from monitor.vessel import Vessel
from monitor.watch import inputs, obeying, vetting
from monitor.watch.alerts.latches import Latches, rota
from monitor.watch.anchor import AnchorWatch, Context
from monitor.watch.anchoring import Anchoring
from monitor.watch.checks import lists
from monitor.watch.checks.ship import LinkLost
from monitor.watch.estimate.riding import Setting
from monitor.watch.estimate.surroundings import LOOK_EVERY_S, Lookout
from monitor.watch.estimate.whole_ship import ShipEstimator, WholeShip
from monitor.watch.memory import AnchorMemory, Entries, Memory
from monitor.watch.sensors.link import Link
from monitor.watch.sensors.navigation import Navigation
from monitor.watch.state import DrillState, Orders, Sea
from monitor.watch.tackle import tackle_of
from monitor.watch.trust.ship import Ship, ShipTrust

_FIRST_HEARD_S = 60.0
"""Time for every windlass to be heard after a start."""
_NO_ORDERS = Orders()
_NOTHING = frozenset[str]()


class ShipWatch:
    def __init__(self, vessel: Vessel, board: Board, memory: Memory, now: float) -> None:
        self.vessel = self.loaded = vessel
        self.condition: str | None = None
        self._draught_m: float | None = None
        with suppress(InputError):  # The file may no longer have it. It is then asked for again.
            self.loaded = vessel.loaded(memory.condition, memory.draught_m)
            self.condition, self._draught_m = memory.condition, memory.draught_m
        self.drill, self.utc_offset_s, self._started_at = memory.drill, 0.0, now
        self.anchoring = Anchoring(
            Entries(**{key: getattr(memory, key) for key in Entries.model_fields})
        )
        self.navigation = Navigation(self.loaded, memory, now)
        self._link, self._linked = Link(vessel.alerts.link_lost.after_s, now), True
        self._trust, self.estimator = ShipTrust(vessel), ShipEstimator()
        self._board, self.lookout = board, Lookout(memory, now)
        link_lost = LinkLost(vessel.alerts)
        checks = [check(vessel.alerts) for check in lists.WHOLE_SHIP]
        self._link_checks, self._checks = rota([link_lost]), rota(checks)
        self.alerts = Latches(board, None, [link_lost, *checks])
        self.anchors: dict[str, AnchorWatch] = {}
        ship = self.trusted(now)
        for name in vessel.anchors:
            context = Context(ship, Setting(vessel.anchorage.seabed), self.anchoring.lays)
            known = memory.anchors.get(name, AnchorMemory())
            self.anchors[name] = AnchorWatch(
                tackle_of(self.loaded, name), board, known, now, context
            )
        self._anchored = bool(self.anchoring.lays)
        self._brief(now, ship)

    @property
    def orders(self) -> Orders | None:
        orders = self.anchoring.entries.orders or self.vessel.orders
        return None if orders is None or orders == _NO_ORDERS else orders

    def read_windlass(self, time: float, now: float, reading: WindlassReading) -> None:
        if anchor := self.anchors.get(reading.anchor):
            self._link.hear(time, anchor.name, windlass=True)
            anchor.read(time, now, reading)

    def read_navigation(self, time: float, reading: NavigationReading) -> None:
        self._link.hear(time, reading.sensor, windlass=False)
        self.navigation.read(time, reading)

    def hear_of_link(self, now: float, broken: str | None) -> None:
        self._link.tell(broken)
        if broken:
            self._judge_link(now)

    def step_clock(self, by_s: float) -> None:
        self.utc_offset_s += by_s
        if self.drill:
            self.drill = self.drill.model_copy(update={"until": self.drill.until + by_s})
        for anchor in self.anchors.values():
            anchor.context.utc_offset_s = self.utc_offset_s

    def each_second(self, now: float) -> None:
        self._judge_link(now)
        if self.drill and now + self.utc_offset_s >= self.drill.until:
            self._set_drill(now, None)
        heard, typed_m = self.navigation.signals(now), self.anchoring.entries.typed_depth_m
        self._trust.each_second(
            now, heard, anchored=self._anchored, reach_m=self._measured_reach_m()
        )
        ship = self._trust.ship(now, heard, typed_m, linked=self._linked)
        self._brief(now, ship)
        for anchor in self.anchors.values():
            anchor.each_second(now)
        self._follow_anchoring(now)
        self.estimator.each_second(now, self.loaded, ship, anchored=self._anchored)
        if now % LOOK_EVERY_S == 0:
            self._look_out(now)
        self._judge(now, ship)

    def trusted(self, now: float) -> Ship:
        typed_m = self.anchoring.entries.typed_depth_m
        return self._trust.ship(now, self.navigation.signals(now), typed_m, linked=self._linked)

    def whole(self, now: float, ship: Ship) -> WholeShip:
        anchors = [anchor.estimate for anchor in self.anchors.values()]
        return WholeShip(
            now + self.utc_offset_s,
            self.loaded,
            ship,
            anchors,
            [anchor for anchor in anchors if anchor.lie],
            self.anchoring.entries,
            self.orders,
            bool(self.vessel.conditions or self._draught_m),
            self.drill,
            self.estimator.yaw.yaw_deg,
            self.estimator.stay.stay,
            self.estimator.leaving,
            self.lookout.around,
        )

    def vet(self, now: float, action: inputs.ShipAction | inputs.AnchorAction) -> None:
        if isinstance(action, inputs.SetCondition):
            self.vessel.loaded(action.condition, action.draught_m)
        elif isinstance(action, inputs.Marking):
            self.lookout.vet(action)
        elif isinstance(action, inputs.ShipAction):
            ship = self.trusted(now)
            sounding = self.navigation.signals(now).sounding
            sounder_m = (
                sounding.depth_m if sounding and ship.verdicts["depth"].status == "ok" else None
            )
            vetting.vet_ship(action, self.whole(now, ship), sounder_m)
        elif anchor := self.anchors.get(action.anchor):
            vetting.vet_anchor(
                action, anchor.glance(now, self.trusted(now)), now + self.utc_offset_s
            )
        else:
            known = ", ".join(self.anchors)
            raise InputError(f"there is no anchor {action.anchor!r}; this ship has {known}")

    def obey(self, now: float, action: inputs.ShipAction | inputs.AnchorAction) -> None:
        if isinstance(action, inputs.MoveMark | inputs.AcceptReset):
            self.navigation.accept_steps()
        if isinstance(action, inputs.ShipAction):
            self._enter(now, action)
        ship = self.trusted(now)
        self._brief(now, ship)
        for anchor in self.anchors.values():
            anchor.estimate = anchor.settle(now)
        if isinstance(action, inputs.AnchorAction):
            obeying.obey(now, action, self.anchors[action.anchor], self.estimator)
        self._follow_anchoring(now)
        self._judge(now, ship)

    def memory(self, now: float, alerts: tuple[Alert, ...]) -> Memory:
        memory = Memory(
            **vars(self.anchoring.entries),
            condition=self.condition,
            draught_m=self._draught_m,
            drill=self.drill,
            hazard_marks=self.lookout.marks,
            hooked=self.lookout.hooked,
            anchors={name: anchor.memory(now) for name, anchor in self.anchors.items()},
            alerts=alerts,
        )
        return memory.model_copy(update=self.navigation.memory()) if self._anchored else memory

    def _enter(self, now: float, action: inputs.ShipAction) -> None:
        anchoring = self.anchoring
        match action:
            case inputs.SetSeabed():
                anchoring.enter(seabed=action.seabed)
            case inputs.SetDepth():
                anchoring.enter(typed_depth_m=action.depth_m)
                self.alerts.end(now, ["design_envelope"])
                for anchor in self.anchors.values():
                    if lay := anchor.lay:
                        lay.measure_afresh(anchor.take_back_entry(now, "depth"))
            case inputs.SetCondition():
                self._load(action.condition, action.draught_m)
                anchoring.enter(condition_confirmed=True)
            case inputs.SetOrders():
                anchoring.enter(
                    orders=Orders(**{key: getattr(action, key) for key in Orders.model_fields})
                )
                self.alerts.end(now, ["standing_order"])
            case inputs.SetSea():
                anchoring.enter(sea=Sea(wave_m=action.wave_m, exposed=action.exposed))
                self.alerts.end(now, ["design_envelope"])
            case inputs.SetForecast():
                anchoring.enter(forecast=action.hours)
                self.alerts.end(now, ["leave_soon"])
            case inputs.MarkHazard() | inputs.UnmarkHazard():
                self.lookout.obey(action)
                self._look_out(now)
                if isinstance(action, inputs.UnmarkHazard) and self.lookout.is_clear:
                    self.alerts.end(now, ["hazard_near", "hazard_ahead"])
            case inputs.Drill():
                until = now + self.utc_offset_s + 60 * action.minutes
                self._set_drill(
                    now, action.purpose and DrillState(purpose=action.purpose, until=until)
                )

    def _load(self, condition: str | None, draught_m: float | None) -> None:
        was, self.loaded = self.loaded, self.vessel.loaded(condition, draught_m)
        self.condition, self._draught_m = condition, draught_m
        if was != self.loaded:
            self.navigation.load(self.loaded)
            for name, anchor in self.anchors.items():
                anchor.rig(tackle_of(self.loaded, name), anchor.estimator.gaugings_mm)

    def _set_drill(self, now: float, drill: DrillState | None) -> None:
        if self.drill and lists.MUTED[self.drill.purpose]:  # The anchor may have been moved.
            for lay in self.anchoring.lays.values():
                lay.start_from(None, now + self.utc_offset_s)
        self.drill = drill
        self.alerts.end(now, ["drill"])

    def _brief(self, now: float, ship: Ship) -> None:
        """Each anchor is told of the ship, and of what the others did in the last second."""
        vessel, entries, anchors = self.vessel, self.anchoring.entries, self.anchors.values()
        down, rides_to_one, wired = 0, False, False
        for anchor in anchors:
            if anchor.estimate.lie:
                riding = anchor.estimate.riding
                down += 1
                rides_to_one |= riding.handling.brought_up and not riding.at_short_stay
            wired = wired or anchor.has_been_heard
        wired &= now - self._started_at > _FIRST_HEARD_S
        muted = lists.MUTED[self.drill.purpose] if self.drill else _NOTHING
        seabed, orders = entries.seabed or vessel.anchorage.seabed, entries.orders or vessel.orders
        for anchor in anchors:
            expected = wired and anchor.name not in vessel.sensors.unwired
            context = anchor.context
            context.setting = Setting(seabed, orders, rides_to_one, down > 1, expected)
            context.ship, context.lays, context.muted = ship, self.anchoring.lays, muted

    def _follow_anchoring(self, now: float) -> None:
        """What was true of the last anchorage is not true of the next."""
        was, self._anchored = self._anchored, bool(self.anchoring.lays)
        if not self._anchored:
            self.navigation.reset_offsets(now)
            if was:
                self.anchoring = Anchoring()
                self._brief(now, self.trusted(now))

    def _look_out(self, now: float) -> None:
        anchors = self.anchors.items()
        towed = [name for name, anchor in anchors if "anchor_towed" in anchor.alerts.standing]
        self.lookout.look(now, {name: anchor.estimate for name, anchor in anchors}, towed)
        self._board.by_cable = self.lookout.around.by_cable

    def _judge(self, now: float, ship: Ship) -> None:
        seen = self.whole(now, ship)
        if seen.entries.forecast or seen.leaving:
            self.estimator.follow_forecast(seen.utc, seen.entries, seen.orders, seen.down)
            seen = self.whole(now, ship)
        muted = lists.MUTED[self.drill.purpose] if self.drill else ()
        self.alerts.judge(now, self._checks, seen, muted)

    def _judge_link(self, now: float) -> None:
        link = self._link.look(now)
        self._linked = link.settled
        self.alerts.judge(now, self._link_checks, link)

    def _measured_reach_m(self) -> float | None:
        for anchor in self.anchors.values():
            riding = anchor.estimate.riding
            if riding.peak_shape and riding.should_hold and anchor.estimate.lie:
                seen = anchor.estimate.lie.residual
                return seen.reach.likely_m if seen and seen.reach.straightening >= 1 else None
        return None
