"""Puts the monitor together and runs it. If any one of its tasks dies, they all do."""

import asyncio
import fcntl
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import NoReturn

from edge.common import tomlfile
from edge.common.clock import Clock
from edge.common.errors import InputError
from edge.wire.topics import Topics
from monitor.alerts.board import AlertEvent
from monitor.live import LiveWatch
from monitor.rules.survey import unmet_requirements
from monitor.service.address import announce, require_free
from monitor.service.connections import Connections
from monitor.service.evidence import Evidence, LastRun
from monitor.service.health import Health
from monitor.service.intake import Intake
from monitor.service.metrics import Metrics
from monitor.service.outputs import start_outputs
from monitor.service.publisher import Publisher
from monitor.service.settings import MonitorSettings
from monitor.service.surroundings import AisListener, keep_charted
from monitor.service.timekeeper import Timekeeper
from monitor.store.hazard_files import load_hazards
from monitor.store.recorder import Recorder
from monitor.store.state_file import StateFile
from monitor.vessel import Vessel, parse_vessel
from monitor.watch import Watch
from monitor.watch.inputs import ClockStep, Input, Start, Tick

log = logging.getLogger(__name__)

_ROUND_S = 0.25
_QUIET_ROUNDS = 4


async def serve_monitor(
    vessel_file: Path,
    settings: MonitorSettings,
    clock: Clock,
    on_duty: Callable[[LiveWatch], None] = lambda live: None,
) -> None:
    """`on_duty` is given the watch before it is first fed."""
    text = tomlfile.read_text(vessel_file)
    vessel = parse_vessel(text, str(vessel_file))
    live = LiveWatch(Watch(vessel), clock)
    with _alone_in(settings.data_dir):
        require_free(settings.bridge.host, settings.bridge.port, "--port")
        on_duty(live)
        log.info("watching %s on %s", vessel.vessel.name, Topics(vessel.vessel.id).all_readings)
        log.info("recording in %s", settings.data_dir.absolute())
        for requirement in unmet_requirements(vessel):
            log.warning("requirement not met: %s", requirement)
        await Monitor(vessel, text, live, settings).run()


async def serve_and_announce(vessel_file: Path, settings: MonitorSettings, clock: Clock) -> None:
    """For a command: it prints the display's address, and logs the alerts."""
    async with asyncio.TaskGroup() as tasks:

        def on_duty(live: LiveWatch) -> None:
            live.on_event.append(_log_soon)
            tasks.create_task(announce("Bridge display", settings.bridge))

        await serve_monitor(vessel_file, settings, clock, on_duty)


def _log_soon(event: AlertEvent) -> None:
    """An alarm is sent on its way before it is logged."""
    if news := event.news():
        asyncio.get_running_loop().call_soon(log.info, "%s", news)


class Monitor:
    def __init__(
        self, vessel: Vessel, vessel_text: str, live: LiveWatch, settings: MonitorSettings
    ) -> None:
        self._live, self._settings = live, settings
        self._hazards = load_hazards(settings.surroundings.hazards)
        self._metrics = metrics = Metrics()
        self._timekeeper = Timekeeper(live.clock)
        self._state_file = StateFile(settings.data_dir)
        self._last_run = LastRun.of(settings.data_dir)
        self._evidence = Evidence(live.watch, vessel_text, lambda entry: recorder.add(entry))
        self._recorder = recorder = Recorder(
            settings.data_dir, settings.retention, live.clock, self._evidence.checkpoint
        )
        self._intake = Intake(live, recorder, self._timekeeper, metrics, self._last_run.fed)
        faults = [lambda: recorder.fault, lambda: self._state_file.fault]
        self._health = Health(live, faults, self._intake.refusals)
        topics = Topics(vessel.vessel.id)
        publisher = Publisher(live, topics)
        self._ais = ais = AisListener(live, self._tell, settings.surroundings.own_mmsi)
        self._connections = Connections(topics, self._intake, publisher, self._health, ais)

        self._health.on_edge = self._evidence.hear_edge
        live.on_input.append(recorder.add_input)
        live.on_event.append(recorder.add)
        live.on_summary.append(recorder.add)
        recorder.on_stored = publisher.add_receipts
        recorder.on_notice = self._health.notice
        self._timekeeper.on_step.append(self._step)
        metrics.gauge(
            "journal_dropped", "Entries left out of the journal.", lambda: recorder.dropped
        )
        metrics.gauge("ais_ships", "Ships known from AIS.", lambda: len(ais.traffic.ships))
        metrics.gauge("ais_left_out", "AIS data not used.", ais.traffic.left_out.total)

    async def run(self) -> None:
        live, settings = self._live, self._settings
        self._start()
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._connections.run(settings.broker), name="broker")
                tasks.create_task(self._recorder.run(), name="journal")
                tasks.create_task(self._remember(), name="state file")
                outputs = start_outputs(tasks, live, settings, self._metrics)
                tasks.create_task(self._keep_time(outputs.failing), name="time")
                tasks.create_task(outputs.keep_running("AIS", self._ais.run), name="AIS")
                if self._hazards:
                    charting = partial(keep_charted, live, self._tell, self._hazards)
                    tasks.create_task(outputs.keep_running("hazards", charting), name="hazards")
        finally:
            self._intake.release(everything=True)
            with closing(self._recorder):  # Even if a watch that has died cannot give its memory.
                self._recorder.add(self._evidence.checkpoint())
            self._state_file.save(live.watch.memory())

    def _start(self) -> None:
        last = self._last_run.checkpoint
        memory, now = self._state_file.load(last), self._timekeeper.now()
        if self._state_file.notice:
            self._health.notice(self._state_file.notice)
        self._evidence.begin(now, memory, self._last_run)
        self._live.feed(now, Start(memory=memory))

    async def _keep_time(self, failing_outputs: Mapping[str, str]) -> NoReturn:
        # Silence is counted in rounds, not seconds. When this process is held up, so are the
        # rounds, and the readings that waited meanwhile are heard before the next tick.
        watch = self._live.watch
        last_time, quiet_rounds = watch.time, 0
        while True:
            await asyncio.sleep(_ROUND_S)
            now = self._timekeeper.now()
            quiet_rounds = quiet_rounds + 1 if watch.time == last_time else 0
            if quiet_rounds >= _QUIET_ROUNDS and quiet_rounds % 2 == 0:
                self._live.feed(now, Tick())
            last_time = watch.time
            self._intake.release()
            self._health.report()
            self._evidence.hear_outputs(failing_outputs)

    async def _remember(self) -> NoReturn:
        while True:
            await asyncio.sleep(_ROUND_S)
            if self._state_file.is_behind(memory := self._live.watch.memory()):
                await asyncio.to_thread(self._state_file.save, memory)

    def _tell(self, given: Input) -> None:
        self._live.feed(self._timekeeper.now(), given)

    def _step(self, now: float, by_s: float) -> None:
        log.warning("the computer's clock was stepped by %+.1f s", by_s)
        self._metrics.clock_steps.inc()
        self._live.feed(now, ClockStep(by_s=by_s))


@contextmanager
def _alone_in(data_dir: Path) -> Iterator[None]:
    """The folder itself is locked: that needs no room on the disk, and ends with the process."""
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        folder = os.open(data_dir, os.O_RDONLY | os.O_DIRECTORY)
    except OSError as error:
        raise InputError(f"{data_dir}: cannot be the data folder: {error.strerror}") from error
    try:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{data_dir}: another monitor is using this folder; stop it, or choose another"
            ) from None
        yield
    finally:
        os.close(folder)
