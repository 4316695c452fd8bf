"""What the monitor says on MQTT: alert changes at once, the state, and receipts."""

import asyncio
from collections import deque
from typing import NoReturn

import aiomqtt

from edge.wire.messages import Message, Stored
from edge.wire.topics import Topics
from monitor.alerts.board import Alert, AlertEvent
from monitor.live import LiveWatch
from monitor.store.ranges import Streams

_MOST_UNSENT = 1000
_RANGES_A_RECEIPT = 400
_STATE_EVERY_S = 1.0


class MonitorStatus(Message):
    """Retained. The last will is this message with `online` false."""

    online: bool


class OpenAlerts(Message):
    """Retained, and the most urgent first."""

    alerts: list[Alert]


class Publisher:
    """Events wait here while the broker is away. Receipts do not: the edge asks again."""

    def __init__(self, live: LiveWatch, topics: Topics) -> None:
        self._live, self._topics = live, topics
        self._events: deque[AlertEvent] = deque(maxlen=_MOST_UNSENT)
        self._receipts = Streams()
        self._has_events, self._has_receipts = asyncio.Event(), asyncio.Event()
        self.will = aiomqtt.Will(topics.monitor, MonitorStatus(online=False).encode(), 1, True)
        live.on_event.insert(0, self._add_event)  # So that its task is the first to be woken.

    def add_receipts(self, stored: Streams) -> None:
        self._receipts.absorb(stored)
        self._has_receipts.set()

    async def run(self, client: aiomqtt.Client) -> None:
        await client.publish(self._topics.monitor, MonitorStatus(online=True).encode(), 1, True)
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._send_events(client), name="events")
            tasks.create_task(self._send_state(client), name="state")
            tasks.create_task(self._send_receipts(client), name="receipts")

    def _add_event(self, event: AlertEvent) -> None:
        self._events.append(event)
        self._has_events.set()

    async def _send_events(self, client: aiomqtt.Client) -> NoReturn:
        while True:
            while self._events:
                event = self._events[0]
                await client.publish(self._topics.events, event.model_dump_json(), qos=1)
                if self._events[0] is event:
                    self._events.popleft()
            self._has_events.clear()
            await self._send_alerts(client)
            await self._has_events.wait()

    async def _send_state(self, client: aiomqtt.Client) -> NoReturn:
        while True:
            state = self._live.watch.state().model_dump_json()
            await client.publish(self._topics.state, state, retain=True)
            await asyncio.sleep(_STATE_EVERY_S)

    async def _send_alerts(self, client: aiomqtt.Client) -> None:
        alerts = OpenAlerts(alerts=self._live.watch.alerts()).model_dump_json()
        await client.publish(self._topics.alerts, alerts, retain=True)

    async def _send_receipts(self, client: aiomqtt.Client) -> NoReturn:
        while True:
            await self._has_receipts.wait()
            self._has_receipts.clear()
            receipts, self._receipts = self._receipts, Streams()
            for stream, ranges in receipts.items():
                runs = list(ranges)
                for first in range(0, len(runs), _RANGES_A_RECEIPT):
                    receipt = Stored(stream=stream, ranges=runs[first : first + _RANGES_A_RECEIPT])
                    await client.publish(self._topics.stored(stream), receipt.encode())
