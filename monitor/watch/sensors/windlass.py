"""One windlass's sensors: the counter, the two load cells and the switches."""

from typing import NamedTuple

from msgspec import Struct

from edge.wire.messages import Channel, WindlassReading
from monitor.watch.memory import AnchorMemory
from monitor.watch.sensors.cell import Cell, CellSignal
from monitor.watch.sensors.counter import Count, Counter

_CHANNELS: tuple[Channel, ...] = ("chain_out_m", "brake_load_kn", "stopper_load_kn")


class Switches(NamedTuple):
    """None is not wired."""

    brake_on: bool | None = None
    stopper_on: bool | None = None
    clutch_in: bool | None = None


class Sample(Struct, frozen=True, gc=False):
    """What one reading brought. A load is None unless its cell works."""

    chain_moved: bool
    brake_kn: float | None
    stopper_kn: float | None
    switches: Switches


class WindlassSignals(Struct, frozen=True, gc=False):
    counter: Count
    brake: CellSignal
    stopper: CellSignal
    switches: Switches


class WindlassSensors:
    def __init__(self, breaking_kn: float, step_m: float, memory: AnchorMemory, now: float) -> None:
        self._counter = Counter(step_m, memory, now)
        self._brake, self._stopper = Cell(breaking_kn), Cell(breaking_kn)
        self._switches, self._may_heave = Switches(), True
        for name in memory.cells:
            (self._brake if name == "brake" else self._stopper).freshness.expect(now)

    def read(self, time: float, reading: WindlassReading) -> Sample:
        if reading.quality == "bad":
            reading = reading.model_copy(update=dict.fromkeys(_CHANNELS))
        elif self._switches != (given := (reading.brake_on, reading.stopper_on, reading.clutch_in)):
            self._switches = Switches(*given)
            self._may_heave = not (given[0] and given[2] is False)
        counter_fault = brake_fault = stopper_fault = None
        if faults := reading.faults:
            counter_fault, brake_fault, stopper_fault = map(faults.get, _CHANNELS)
        stopper_kn = reading.stopper_load_kn
        if stopper_kn is not None or stopper_fault or self._stopper.freshness.heard:
            stopper_kn = self._stopper.read(time, stopper_kn, stopper_fault)
        return Sample(
            self._counter.read(time, reading.chain_out_m, counter_fault, self._may_heave),
            self._brake.read(time, reading.brake_load_kn, brake_fault),
            stopper_kn,
            self._switches,
        )

    def set_count(self, length_m: float) -> None:
        self._counter.set(length_m)

    def accept_count(self) -> None:
        self._counter.accept()

    def signals(self, now: float) -> WindlassSignals:
        return WindlassSignals(
            self._counter.count(now),
            self._brake.signal(now),
            self._stopper.signal(now),
            self._switches,
        )
