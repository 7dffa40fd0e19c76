"""The protocol of docs/sensor-protocol.md. No call here ever waits, so that the network cannot hold up sampling."""

import errno
import json
import os
import socket

from .ring import RECORD_BYTES
from .sampler import Sampler

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

PROTOCOL = 1
_WOULD_WAIT = (errno.EAGAIN, errno.ETIMEDOUT, getattr(errno, "EWOULDBLOCK", errno.EAGAIN))
_BATCH_US = 20_000
_BATCH_RECORDS = 50
_LONGEST_LINE = 64
# A client that Wi-Fi has cut off never says goodbye. After this much silence another may take its place.
_ABANDONED_US = 2_000_000
_IPPROTO_TCP, _TCP_NODELAY = 6, 1


class Server:
    def __init__(self, sampler: Sampler, name: str, address: tuple[str, int], signal_dbm: "Callable[[], int]") -> None:
        self._sampler, self._name, self._signal_dbm = sampler, name, signal_dbm
        self.listener = socket.socket()
        self.listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.listener.bind(socket.getaddrinfo(address[0], address[1])[0][-1])
        self.listener.listen(2)
        self.listener.setblocking(False)
        self._client: socket.socket | None = None
        self._incoming = self._outgoing = b""
        self._run, self._position, self._streaming, self._abandoned = 0, 0, False, False
        self._heard = self._sent = sampler.now()

    def poll(self) -> None:
        self._abandoned = self._abandoned or self._sampler.since(self._heard) > _ABANDONED_US
        if self._client:
            try:
                self._send(self._client)
                # Nothing is read while an answer waits, so a client that only talks cannot fill the memory.
                if not self._outgoing:
                    self._outgoing = self._answer(self._client) or self._next_samples()
                    self._send(self._client)
            except OSError:
                self.hang_up()
        self._admit()

    def hang_up(self) -> None:
        """Sampling goes on, for the client to resume."""
        if self._client:
            self._client.close()
        self._client, self._streaming, self._incoming, self._outgoing = None, False, b"", b""

    def _admit(self) -> None:
        try:
            newcomer = self.listener.accept()[0]
        except OSError:
            return
        try:
            newcomer.setblocking(False)
            if self._client and not self._abandoned:
                newcomer.send(b"BUSY\n")
            else:
                self.hang_up()
                self._client, self._outgoing = newcomer, self._identity()
                self._heard, self._abandoned = self._sampler.now(), False
                newcomer.setsockopt(_IPPROTO_TCP, _TCP_NODELAY, 1)
        except OSError:
            pass  # gone already, or a build without that option
        if newcomer is not self._client:
            newcomer.close()

    def _send(self, client: socket.socket) -> None:
        try:
            if self._outgoing:
                self._outgoing = self._outgoing[client.send(self._outgoing) :]
        except OSError as error:
            if error.errno not in _WOULD_WAIT:
                raise

    def _answer(self, client: socket.socket) -> bytes:
        if b"\n" not in self._incoming:
            try:
                data = client.recv(256)
            except OSError as error:
                if error.errno in _WOULD_WAIT:
                    return b""
                raise
            if not data:
                raise OSError(errno.ECONNRESET)
            self._incoming = self._incoming[: _LONGEST_LINE + 1] + data
            if b"\n" not in data:
                return b""
        line, self._incoming = self._incoming.split(b"\n", 1)
        try:
            answer = self._obey(line.decode().split() if len(line) <= _LONGEST_LINE else [])
        except ValueError:
            return b"ERROR not understood\n"
        self._heard, self._abandoned = self._sampler.now(), False
        return answer

    def _obey(self, words: list[str]) -> bytes:
        sampler, command = self._sampler, (words[0] if words else "", len(words) - 1)
        if command == ("ID", 0):
            return self._identity()
        if command == ("CLOCK", 1):
            return f"CLOCK {int(words[1])} {sampler.now()} {sampler.overruns} {self._signal()}\n".encode()
        if command == ("START", 1):
            if not 25 <= float(words[1]) <= 200:
                return b"ERROR the rate must lie between 25 and 200 Hz\n"
            if not sampler.board:
                return b"ERROR no sensor board was found; check its four wires\n"
            sampler.start(float(words[1]))
            self._run = 1 + int.from_bytes(os.urandom(3), "little")
            return self._stream_from(0)
        if command == ("RESUME", 2):
            known = self._run and int(words[1]) == self._run
            return self._stream_from(int(words[2])) if known else b"UNKNOWN\n"
        if command == ("STOP", 0):
            sampler.running = False
            return b"" if self._streaming else self._end()
        raise ValueError

    def _signal(self) -> int:
        try:
            return self._signal_dbm()
        except OSError:
            return 0

    def _identity(self) -> bytes:
        board = self._sampler.board
        facts = {"protocol": PROTOCOL, "name": self._name, "buffer": self._sampler.ring.size}
        if board:
            facts.update({"board": board.name, "scales": board.scales})
        return b"GONIA " + json.dumps(facts).encode() + b"\n"

    def _stream_from(self, sequence: int) -> bytes:
        self._streaming, self._position = True, self._sampler.ring.position_of(sequence)
        return f"STARTED {self._run} {self._sampler.rate_hz}\n".encode()

    def _end(self) -> bytes:
        self._streaming = False
        return f"END {self._sampler.sequence} {self._sampler.overruns}\n".encode()

    def _next_samples(self) -> bytes:
        sampler, ring = self._sampler, self._sampler.ring
        if not self._streaming:
            return b""
        self._position = max(self._position, ring.oldest)
        waiting = ring.written - self._position
        if not waiting:
            return b"" if sampler.running else self._end()
        if waiting < _BATCH_RECORDS and sampler.since(self._sent) < _BATCH_US:
            return b""
        records = bytes(ring.records(self._position, _BATCH_RECORDS))
        self._position, self._sent = self._position + len(records) // RECORD_BYTES, sampler.now()
        return f"DATA {len(records) // RECORD_BYTES}\n".encode() + records
