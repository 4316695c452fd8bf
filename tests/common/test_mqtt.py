import asyncio
import gc
import os
import signal
import subprocess
from contextlib import closing

import pytest

from edge.common.errors import InputError
from edge.common.mqtt import BrokerSettings, keep_connected
from edge.common.retry import run_apart
from tests.edge.bench import running
from tests.parts import eventually, free_port, program
from tests.parts.servers import Mosquitto


class Client:
    def __init__(self, **broker):
        self.sessions = 0
        self.losses = []
        self.run = keep_connected(
            BrokerSettings(**broker), self._session, identifier="test", on_lost=self.losses.append
        )

    async def _session(self, client):
        self.sessions += 1
        async for _ in client.messages:
            pass


async def test_the_session_starts_again_after_the_broker_restarts(mosquitto):
    client = Client(port=mosquitto.port)
    async with running(client.run):
        await eventually(lambda: client.sessions == 1)
        mosquitto.kill()
        await eventually(lambda: client.losses)
        await asyncio.to_thread(mosquitto.start)
        assert await eventually(lambda: client.sessions == 2)


async def test_it_stops_when_told_although_the_broker_is_frozen(mosquitto):
    client = Client(port=mosquitto.port)
    async with running(client.run) as task:
        await eventually(lambda: client.sessions)
        os.kill(mosquitto.pid, signal.SIGSTOP)
    assert task.cancelled()


async def test_what_the_socket_cannot_take_at_once_is_sent_when_it_can(mosquitto):
    payloads, heard = [bytes([number]) * 4_000_000 for number in range(5)], []

    async def session(client):
        await client.subscribe("large")
        os.kill(mosquitto.pid, signal.SIGSTOP)
        sending = [asyncio.create_task(client.publish("large", each)) for each in payloads]
        await asyncio.sleep(0)
        heard.append(sending[-1].done())
        os.kill(mosquitto.pid, signal.SIGCONT)
        async for message in client.messages:
            heard.append(message.payload)

    broker = BrokerSettings(port=mosquitto.port)
    async with running(keep_connected(broker, session, identifier="test", keepalive_s=60)):
        await eventually(lambda: len(heard) > len(payloads))
    assert heard == [False, *payloads]


async def test_a_fault_in_the_session_is_not_retried(mosquitto):
    async def session(_):
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        await keep_connected(BrokerSettings(port=mosquitto.port), session, identifier="test")


async def test_a_wrong_password_is_reported_without_showing_it(tmp_path, monkeypatch, caplog):
    passwords, port = tmp_path / "passwords", free_port()
    make = [program("mosquitto_passwd", "mosquitto"), "-b", "-c", passwords, "edge", "right"]
    await asyncio.to_thread(subprocess.run, make, check=True)
    config = f"listener {port} 127.0.0.1\npassword_file {passwords}\n"
    (tmp_path / "secret").write_text("right\n")
    monkeypatch.setenv("SECRET", "mistaken")
    wrong = Client(port=port, username="edge", password={"env": "SECRET"})
    right = Client(port=port, username="edge", password={"file": tmp_path / "secret"})
    with closing(Mosquitto(tmp_path / "broker", config, port).start()):
        async with running(wrong.run), running(right.run):
            await eventually(lambda: wrong.losses and right.sessions)
    assert "Not authorized" in caplog.text
    assert "mistaken" not in caplog.text


@pytest.mark.parametrize(
    ("broker", "message"),
    [
        ({"username": "edge", "password": {"env": "NOT_SET"}}, "NOT_SET is not set"),
        ({"tls": True, "ca_file": "missing.pem"}, "missing.pem: cannot be used for TLS"),
    ],
)
async def test_what_retrying_cannot_mend_is_an_input_error(broker, message):
    with pytest.raises(InputError, match=message):
        await Client(port=free_port(), **broker).run


async def test_an_attempt_cannot_swallow_the_order_to_stop():
    started = asyncio.Event()

    async def attempt():
        try:
            started.set()
            await asyncio.Future()
        except asyncio.CancelledError:
            raise ConnectionError from None

    async with running(run_apart(attempt())) as task:
        await started.wait()
    assert task.cancelled()


async def test_a_stop_at_any_moment_of_connecting_logs_no_error(mosquitto, caplog):
    for attempt in range(300):
        async with running(Client(port=mosquitto.port).run):
            for _ in range(1 + attempt % 30):
                await asyncio.sleep(0)
    await asyncio.get_running_loop().shutdown_default_executor()
    gc.collect()
    assert caplog.messages == []
