"""From the deciding reading at the edge to its alarm at a subscriber, beside a bare relay.

The edge's own publisher and spool send two anchors at 10 Hz to a real `chainwatch monitor`, whose
alerts clear at once so that each anchor can raise one every 0.6 s. The baseline sends the same
payloads through a process that only republishes them. The two take turns on one Mosquitto.
"""

import asyncio
import socket
import sys
import time
from contextlib import asynccontextmanager, closing, contextmanager
from itertools import count

import aiomqtt
import numpy as np

from benchmarks.measuring import Row
from edge.common.clock import Clock
from edge.common.health import Health
from edge.counters import Counters
from edge.publisher import Publisher
from edge.settings import EdgeSettings
from edge.spool.outbox import open_outbox
from edge.wire.messages import WindlassReading
from edge.wire.topics import Topics
from monitor.alerts.board import AlertEvent
from tests.parts import Chainwatch, Process, free_port
from tests.parts.servers import Mosquitto
from tests.system.ship import PLANET_V

TURNS, TURN_S = 6, 30
ANCHORS = ("port", "starboard")
LOADS_KN = (300, 300, 300, 300, 1400, 1400)
DECIDING = 5  # One wild sample raises nothing, so it is the second high one.
THRESHOLDS = """
[alerts]
hold_s = 0.05
chain_overload = { warning = 2, alarm = 2 }
bitter_end_load = { warning = 2 }
"""
NO_DELAY = [(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)]


def measure(folder):
    with monitored(folder) as port:
        command = [sys.executable, "-m", __name__, port]
        with closing(Process(command, folder / "relay", cwd=".")) as relay:
            relay.start().wait_until(lambda: relay.stdout)
            ours, bare = asyncio.run(_take_turns(folder, port))
    for name, share, most in (("median", 50, 1.5), ("p99", 99, 2)):
        ours_ms, bare_ms = (np.percentile(delays, share) * 1000 for delays in (ours, bare))
        figures = (f"{ours_ms:.2f} ms", f"relay {bare_ms:.2f} ms", f"{ours_ms / bare_ms:.2f}×")
        target = (f"at most {most}×", bool(ours_ms <= most * bare_ms))
        yield Row(f"Reading to alarm, {name} of {len(ours)}", *figures, *target)


@contextmanager
def monitored(folder):
    """A monitor and its broker. Gives the broker's port."""
    (folder / "vessel.toml").write_text(PLANET_V.read_text() + THRESHOLDS)
    with closing(Mosquitto(folder / "broker")) as broker, closing(Chainwatch(folder)) as command:
        port, display = broker.start().port, free_port()
        (folder / "monitor.toml").write_text(f"broker.port = {port}\nbridge.port = {display}\n")
        command.start("monitor").wait_for_port(display)
        yield port


class Timing:
    """An edge, and the delays that a subscriber sees."""

    def __init__(self, edge):
        self.edge, self.sent_at, self.ours, self.bare = edge, {}, [], []

    async def by_edge(self, reading, deciding):
        self.edge.send(reading)


@asynccontextmanager
async def timed(folder, port):
    wired = {"source": "plc", "chain_out_m": {"holding": 0}, "brake_load_kn": {"holding": 1}}
    settings = EdgeSettings(
        vessel_id="planet-v",
        broker={"port": port},
        spool={"folder": folder / "spool"},
        modbus={"plc": {"host": "127.0.0.1"}},
        anchors=dict.fromkeys(ANCHORS, wired),
    )
    health = Health()
    async with (
        open_outbox(settings.spool, Counters(settings.spool.folder), health) as outbox,
        aiomqtt.Client("127.0.0.1", port, socket_options=NO_DELAY) as subscriber,
        asyncio.TaskGroup() as tasks,
    ):
        timing = Timing(Publisher(settings, outbox, health, Clock()))
        await subscriber.subscribe([(Topics("planet-v").events, 0), ("relayed", 0)])
        listening = _listen(subscriber, timing.sent_at, timing.ours, timing.bare)
        background = (timing.edge.run(), outbox.keep_writing(), listening)
        running = [tasks.create_task(work) for work in background]
        yield timing
        for task in running:
            task.cancel()


async def _take_turns(folder, port):
    async with (
        timed(folder, port) as timing,
        aiomqtt.Client("127.0.0.1", port, socket_options=NO_DELAY) as bare_edge,
    ):

        async def by_relay(reading, deciding):
            await bare_edge.publish(f"bare/{'deciding' if deciding else 'other'}", reading.encode())

        for _ in range(TURNS):
            for send in (timing.by_edge, by_relay):
                await sample(send, timing.sent_at, TURN_S)
    return timing.ours, timing.bare


async def sample(send, sent_at, seconds):
    began = time.monotonic()
    for tick in count():
        await asyncio.sleep(began + tick / 10 - time.monotonic())
        if tick >= 10 * seconds:
            return
        for place, anchor in enumerate(ANCHORS):
            step = (tick + 3 * place) % len(LOADS_KN)
            reading = WindlassReading(
                time=time.time(), anchor=anchor, chain_out_m=165, brake_load_kn=LOADS_KN[step]
            )
            # The first second of a turn is left out: the monitor is recovering from the silence.
            if deciding := step == DECIDING and tick > 10:
                sent_at[anchor] = time.perf_counter()
            await send(reading, deciding)


async def _listen(subscriber, sent_at, ours, bare):
    async for message in subscriber.messages:
        heard_at = time.perf_counter()
        if message.topic.value == "relayed":
            anchor, delays = WindlassReading.model_validate_json(message.payload).anchor, bare
        else:
            event = AlertEvent.model_validate_json(message.payload)
            alarm = (event.event, event.alert.alert) == ("raised", "brake_overload")
            anchor, delays = event.alert.anchor if alarm else None, ours
        if anchor in sent_at:
            delays.append(heard_at - sent_at.pop(anchor))


async def _relay(port):
    async with aiomqtt.Client("127.0.0.1", port, socket_options=NO_DELAY) as client:
        await client.subscribe("bare/#")
        print("ready", flush=True)
        async for message in client.messages:
            if message.topic.value == "bare/deciding":
                await client.publish("relayed", message.payload)


if __name__ == "__main__":
    asyncio.run(_relay(int(sys.argv[1])))
