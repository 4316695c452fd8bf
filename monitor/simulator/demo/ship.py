"""One simulated ship on the bench, with her own edge daemon and monitor."""

import asyncio
import logging
import math
from collections.abc import Callable
from typing import NoReturn

from edge.common.errors import InputError
from edge.daemon import serve_edge
from edge.devices.settings import ModbusSettings
from edge.settings import EdgeSettings, NmeaSettings, SpoolSettings
from edge.wire.messages import NavigationReading, WindlassReading
from monitor.alerts.board import AlertEvent
from monitor.live import LiveWatch
from monitor.service.monitor import serve_monitor
from monitor.service.settings import MonitorSettings
from monitor.service.surroundings import SurroundingsSettings
from monitor.simulator.demo import plc
from monitor.simulator.demo.clock import PacedClock
from monitor.simulator.demo.feed import serve_feed
from monitor.simulator.demo.folder import HAZARDS_FILE, VESSEL_FILE
from monitor.simulator.demo.ports import LOOPBACK
from monitor.simulator.recording import write_vessel
from monitor.simulator.scenario import INSTRUMENTS
from monitor.simulator.sentences import sentence
from monitor.simulator.simulation import Simulation
from monitor.simulator.surroundings import Neighbours, hazards_geojson
from monitor.watch.inputs import Timed

log = logging.getLogger(__name__)

_LAG_S = 0.75  # How far the pipeline may fall behind before the clock waits for it.
_SLOWEST_SENTENCE_S = 2.0
_PLC_TIMEOUT_S = 10.0  # The PLC shares this process, so a slow answer is only a busy computer.


class BenchShip:
    """She lies as `run` has her, with her sensors working, until `begin` is called."""

    def __init__(self, run: Simulation, settings: MonitorSettings, clock: PacedClock) -> None:
        self.run, self.settings = run, settings
        self.ready = asyncio.Event()
        """Set once a reading has come all the way from the sensors to the watch, or none can."""
        self._clock = clock
        self._began: float | None = None
        self._live: LiveWatch | None = None
        clock.hold(self, clock.steady())

    def begin(self) -> None:
        self._began = self._clock.steady() - self.run.elapsed_s
        self.run.take_entries()  # In a story that is carried on, the watch remembers them.
        where = f" Her bridge: {self.settings.bridge.url}" if self.settings.uplink else ""
        log.info("%s: %s%s", self.run.vessel.vessel.name, self.run.scenario.story, where)

    async def serve(self) -> None:
        vessel_file = self.settings.data_dir / VESSEL_FILE
        write_vessel(self.run.vessel, vessel_file)
        settings = self._with_hazards(self.settings)
        async with (
            plc.serve_plc(self.run, self._catch_up) as plc_port,
            serve_feed() as (feed_port, send),
            asyncio.TaskGroup() as tasks,
        ):
            tasks.create_task(self._power_the_edge(plc_port, feed_port), name="edge")
            tasks.create_task(self._navigate(send), name="instruments")
            # Awaited here so that it stops first, and does not record the edge's going as a fault.
            await serve_monitor(vessel_file, settings, self._clock, self._listen)

    def _with_hazards(self, settings: MonitorSettings) -> MonitorSettings:
        if not self.run.scenario.hazards:
            return settings
        path = settings.data_dir / HAZARDS_FILE
        path.write_text(hazards_geojson(self.run), encoding="utf-8")
        return settings.model_copy(update={"surroundings": SurroundingsSettings(hazards=(path,))})

    def _listen(self, live: LiveWatch) -> None:
        self._live = live
        live.on_input.append(self._hear)
        live.on_event.append(self._tell)

    def _tell(self, event: AlertEvent) -> None:
        if news := event.news():
            self._say(news)

    def _say(self, news: str) -> None:
        minutes, seconds = divmod(int(self.run.elapsed_s), 60)
        log.info("%s, %d:%02d in: %s", self.run.vessel.vessel.name, minutes, seconds, news)

    def _hear(self, timed: Timed) -> None:
        reading, run = timed.input, self.run
        if not isinstance(reading, WindlassReading | NavigationReading) or run.edge_down:
            return
        if reading.time and (isinstance(reading, WindlassReading) or not run.windlasses):
            self.ready.set()
            next_in_s = 1 / run.rate_hz if run.windlasses else _SLOWEST_SENTENCE_S
            self._clock.hold(self, reading.time + next_in_s + _LAG_S)

    def _make_entries(self, live: LiveWatch) -> None:
        for entry in self.run.take_entries():
            try:
                live.act(entry)
                self._say(f"The officer enters {entry.kind}.")
            except InputError as error:
                self._say(f"The officer's {entry.kind} is refused: {error}")

    def _catch_up(self) -> None:
        if self._began is not None:
            self.run.advance(self._clock.steady() - self._began)

    async def _navigate(self, send: Callable[[str], None]) -> NoReturn:
        run, neighbours = self.run, Neighbours(self.run)
        while True:
            self._catch_up()
            now = self._clock.now()
            send("".join(sentence(r, now, run.vessel) for r in run.navigation.read(run.elapsed_s)))
            send("".join(f"{each}\r\n" for each in neighbours.sentences()))
            if self._live and self._began is not None:
                self._make_entries(self._live)
            await self._clock.sleep(1 - now % 1)

    async def _power_the_edge(self, plc_port: int, feed_port: int) -> NoReturn:
        settings = self._edge_settings(plc_port, feed_port)
        while True:
            async with asyncio.TaskGroup() as tasks:
                edge = tasks.create_task(serve_edge(settings, self._clock))
                await self._until_edge_down(True)
                edge.cancel()
            self.ready.set()
            self._clock.hold(self, math.inf)
            await self._until_edge_down(False)
            self._clock.hold(self, self._clock.steady())

    async def _until_edge_down(self, down: bool) -> None:
        while self.run.edge_down != down:
            await self._clock.sleep(1)

    def _edge_settings(self, plc_port: int, feed_port: int) -> EdgeSettings:
        polling = ModbusSettings(
            host=LOOPBACK, port=plc_port, rate_hz=self.run.rate_hz, timeout_s=_PLC_TIMEOUT_S
        )
        has_feed = INSTRUMENTS - self.run.scenario.sensors.without
        return EdgeSettings(
            vessel_id=self.run.vessel.vessel.id,
            broker=self.settings.broker,
            spool=SpoolSettings(folder=self.settings.data_dir / "spool"),
            modbus={plc.SOURCE: polling} if self.run.windlasses else {},
            nmea={"bridge": NmeaSettings(host=LOOPBACK, port=feed_port)} if has_feed else {},
            anchors=plc.wiring(self.run),
        )
