"""A connection to an MQTT broker that comes back for ever."""

import asyncio
import logging
import socket
import ssl
import time
from collections.abc import Awaitable, Callable, Coroutine
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn, Self, TypeVar

import aiomqtt
from pydantic import model_validator

from edge.common.errors import InputError
from edge.common.retry import Backoff, run_apart
from edge.common.secrets import Secret
from edge.common.settingsfile import Host, Port
from edge.common.tomlfile import Table

log = logging.getLogger(__name__)

_GOODBYE_S = 1.0

T = TypeVar("T")


class BrokerSettings(Table):
    host: Host = "127.0.0.1"
    port: Port = 1883
    username: str | None = None
    password: Secret | None = None
    tls: bool = False
    ca_file: Path | None = None
    """Left out, the system's certificate authorities."""
    cert_file: Path | None = None
    key_file: Path | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.password and not self.username:
            raise ValueError("a password needs a username; add it")
        if (self.ca_file or self.cert_file) and not self.tls:
            raise ValueError("certificates are used only with tls = true; add it")
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs cert_file; add it")
        return self

    def tls_context(self) -> ssl.SSLContext | None:
        if not self.tls:
            return None
        loading = self.ca_file
        try:
            context = ssl.create_default_context(cafile=self.ca_file)
            if loading := self.cert_file:
                context.load_cert_chain(loading, self.key_file)
        except OSError as error:
            raise InputError(f"{loading}: cannot be used for TLS: {error.strerror}") from error
        return context


async def keep_connected(
    broker: BrokerSettings,
    session: Callable[[aiomqtt.Client], Coroutine[Any, Any, object]],
    *,
    identifier: str,
    will: aiomqtt.Will | None = None,
    on_lost: Callable[[str], object] = lambda why: None,
    keepalive_s: int = 5,
    longest_wait_s: float = 1.0,
    **options: Any,
) -> NoReturn:
    """Run `session` on each new connection; it subscribes afresh and works until it is cut off.

    `on_lost` is told of each failed or broken connection. The will is sent on a clean stop too.
    `options` go to `aiomqtt.Client`. Any error but a lost connection is the caller's.
    """
    password = broker.password.read() if broker.password else None
    tls_context = broker.tls_context()
    place = f"{identifier}: broker {broker.host}:{broker.port}"
    backoff = Backoff(longest_wait_s)
    logged = None
    while True:
        client = _Client(
            broker.host,
            broker.port,
            username=broker.username,
            password=password,
            tls_context=tls_context,
            identifier=identifier,
            will=will,
            keepalive=keepalive_s,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
            **options,
        )
        connected_at = None
        why = "the session ended"
        try:
            await client.enter()
            log.info("%s: connected", place)
            connected_at, logged = time.monotonic(), None
            await run_apart(session(client))
        except* aiomqtt.MqttError as errors:
            why = str(errors.exceptions[0])
        finally:
            await client.leave(will)
        if why != logged:
            log.warning("%s: %s; trying again", place, why)
            logged = why
        on_lost(why)
        if connected_at is not None and time.monotonic() - connected_at > longest_wait_s:
            backoff.reset()
        await backoff.wait()


def _in_a_task() -> bool:
    try:
        return asyncio.current_task() is not None
    except RuntimeError:  # The thread that connects.
        return False


class _Client(aiomqtt.Client):
    """aiomqtt's client, mended to write at once, stop when told and never leak its socket."""

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        # aiomqtt waits two turns of the loop for a socket that is nearly always ready.
        if _in_a_task():  # Not in one of paho's callbacks, which hold its lock.
            client.loop_write()
        if client.want_write() and client.socket() is sock:
            super()._on_socket_register_write(client, userdata, sock)

    async def _wait_for(self, fut: Awaitable[T], timeout: float | None) -> T:  # noqa: ASYNC109
        # aiomqtt uses `asyncio.wait_for`, which before Python 3.12 can swallow a cancellation.
        try:
            async with asyncio.timeout(self.timeout if timeout is None else timeout):
                return await fut
        except TimeoutError:
            raise aiomqtt.MqttError("no answer in time") from None

    async def enter(self) -> None:
        """A stop lets the attempt end first, or its thread would go on with a closed socket."""
        entering = asyncio.create_task(self.__aenter__())
        try:
            await asyncio.shield(entering)
        except asyncio.CancelledError:
            with suppress(aiomqtt.MqttError, TimeoutError):
                async with asyncio.timeout(_GOODBYE_S):
                    await entering
            raise

    async def leave(self, will: aiomqtt.Will | None) -> None:
        try:
            if self._client.is_connected() and not self._disconnected.done():
                with suppress(aiomqtt.MqttError, TimeoutError):
                    async with asyncio.timeout(_GOODBYE_S):
                        if will:
                            await self.publish(will.topic, will.payload, will.qos, will.retain)
                        await self.__aexit__(None, None, None)
        finally:
            self._client._sock_close()
            if self._disconnected.done() and not self._disconnected.cancelled():
                self._disconnected.exception()  # Or asyncio logs that nobody looked at it.
