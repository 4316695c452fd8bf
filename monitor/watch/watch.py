"""The watch as a whole. The same inputs at the same times always give the same outputs."""

import math
from collections.abc import Sequence

from edge.common.errors import InputError
from edge.wire.messages import NavigationReading, WindlassReading
from monitor.alerts.board import Alert, AlertEvent, Board, Condition
from monitor.alerts.causes.sensors import Renamed, Reported
from monitor.physics.geo import Place
from monitor.vessel import Vessel
from monitor.watch import inputs
from monitor.watch.describe import describe
from monitor.watch.memory import Memory
from monitor.watch.ship import ShipWatch
from monitor.watch.state import State, Surroundings
from monitor.watch.summarise import summarise
from monitor.watch.summary import SUMMARY_S, Summary
from monitor.watch.trust.load import TensionStats

_LONGEST_GAP_S = 1000
"""Every delay has run out by then, so the rest of a longer gap is skipped."""
_OF_THE_CLOCK = frozenset({inputs.Start, inputs.ClockStep})


class Watch:
    """With `attended` false nobody is there to acknowledge, so no warning escalates."""

    def __init__(self, vessel: Vessel, *, attended: bool = True) -> None:
        self.vessel = vessel
        self._escalate_s = vessel.alerts.escalate_s if attended else None
        self._now = 0.0
        """Steady time: UTC, less the clock's steps."""
        self._step_s = 0.0
        self._started = False
        self._outputs: list[AlertEvent | Summary] = []
        self._start(Memory())

    @property
    def time(self) -> float:
        """The latest time fed, in UTC."""
        return self._now + self._step_s

    @property
    def loaded(self) -> Vessel:
        """The ship in her present condition."""
        return self._ship.loaded

    @property
    def place(self) -> Place | None:
        """Of her antenna in the last second, if that can be trusted."""
        return next(iter(self._ship.anchors.values())).estimate.riding.ship.antenna

    def feed(self, time: float, given: inputs.Input) -> Sequence[AlertEvent | Summary]:
        if not self._started or type(given) in _OF_THE_CLOCK:
            self._mind_the_clock(time, given)
        time -= self._step_s
        if time >= self._next_second:
            self._pass_seconds(time)
        if time > self._now:
            self._now = time
        if type(given) is WindlassReading:
            self._ship.read_windlass(time, self._now, given)
        elif type(given) is NavigationReading:
            self._ship.read_navigation(time, given)
        else:
            self._obey(given)
        if not self._board.events and not self._outputs:
            return ()
        self._gather()
        outputs, self._outputs = self._outputs, []
        return outputs

    def check(self, action: inputs.CrewAction) -> None:
        """Raises `InputError` if the action makes no sense now, or the evidence is against it."""
        if not isinstance(action, inputs.Answering):
            self._ship.vet(self._now, action)
        elif action.id and all(alert.id != action.id for alert in self._board.as_last_changed()):
            raise InputError(f"no open alert has the id {action.id!r}")

    def state(self) -> State:
        return describe(self._ship, self._now, self._board.alerts())

    def surroundings(self) -> Surroundings:
        anchors = [anchor.estimate for anchor in self._ship.anchors.values()]
        return self._ship.lookout.shown(self._now, anchors)

    def alerts(self) -> list[Alert]:
        """The open alerts, the most urgent first."""
        return self._board.alerts()

    def memory(self) -> Memory:
        return self._ship.memory(self._now, self._board.as_last_changed())

    def _summary(self) -> Summary:
        return summarise(self._ship, self._now, self._board.as_last_changed(), self._seconds)

    def _mind_the_clock(self, time: float, given: inputs.Input) -> None:
        if isinstance(given, inputs.Start) or not self._started:
            self._now, self._step_s, self._started = time, 0.0, True
            self._start((given.memory if isinstance(given, inputs.Start) else None) or Memory())
        if isinstance(given, inputs.ClockStep):
            self._step_s += given.by_s
            self._board.utc_offset_s = self._step_s
            self._ship.step_clock(given.by_s)

    def _start(self, memory: Memory) -> None:
        vessel, now = self.vessel, self._now
        self._next_second = math.floor(now) + 1.0
        self._board = board = Board(list(vessel.anchors), self._escalate_s)
        board.restore(memory.alerts, now)
        self._ship = ShipWatch(vessel, board, memory, now)
        self._seconds: dict[str, list[TensionStats]] = {name: [] for name in vessel.anchors}
        watched = {name for name, anchor in memory.anchors.items() if anchor.down}
        watched |= {alert.anchor for alert in memory.alerts if alert.anchor}
        if gone := sorted(watched - vessel.anchors.keys()):
            found = Condition("warning", Renamed(" and ".join(gone)))
            board.report("anchor_renamed", None, found, now)

    def _pass_seconds(self, until: float) -> None:
        last = min(until, self._next_second + _LONGEST_GAP_S)
        while self._next_second <= last:
            now = self._now = self._next_second
            self._ship.each_second(now)
            self._board.pass_time(now)
            for name, anchor in self._ship.anchors.items():
                self._seconds[name] += anchor.estimate.riding.gear.recent[-1:]
            if now % SUMMARY_S == 0:
                self._gather()
                self._outputs.append(self._summary())
                self._seconds = {name: [] for name in self._seconds}
            self._next_second += 1
        self._next_second = math.floor(until) + 1.0

    def _gather(self) -> None:
        self._outputs += self._board.events
        self._board.events.clear()

    def _obey(self, given: inputs.Input) -> None:
        now, board = self._now, self._board
        if isinstance(given, inputs.Link):
            self._ship.hear_of_link(now, given.broken)
        elif isinstance(given, inputs.StoreHealth | inputs.IntakeHealth):
            name = "store_fault" if given.kind == "store_health" else "data_refused"
            causes = frozenset(given.causes)
            found = Condition("warning", Reported(given.fault), causes) if given.fault else None
            board.report(name, None, found, now)
        elif isinstance(given, inputs.Neighbours | inputs.Chart):
            self._ship.lookout.hear(now, given)
        elif isinstance(given, inputs.Acknowledge):
            board.answer("acknowledged", given.id, given.by, now, given.officer)
            if given.id.startswith("anchor_renamed"):  # It is news, and ends once it is heard.
                board.report("anchor_renamed", None, None, now)
        elif isinstance(given, inputs.Silence):
            board.answer("silenced", given.id, given.by, now, given.officer)
        elif isinstance(given, inputs.ShipAction | inputs.AnchorAction):
            try:
                self._ship.vet(now, given)
            except InputError:
                return  # A journal may hold an entry that this watch, or this ship, would refuse.
            self._ship.obey(now, given)
