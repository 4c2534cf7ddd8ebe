"""A limit on the time for a whole request. A socket's own timeout starts again with every byte."""

import io
import socket
import time
from typing import Any


class TooSlow(Exception):
    """Not a TimeoutError, on which Python's HTTP server hangs up without an answer."""


class DeadlineReader(io.RawIOBase):
    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection
        self._deadline: float | None = None

    def allow(self, seconds: float | None) -> None:
        self._deadline = None if seconds is None else time.monotonic() + seconds

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        left = None if self._deadline is None else self._deadline - time.monotonic()
        if left is not None and left <= 0:
            raise TooSlow
        self._connection.settimeout(left)
        try:
            return self._connection.recv_into(buffer)
        except socket.timeout:
            raise TooSlow from None
        finally:
            self._connection.settimeout(None)
