"""The HTTP server. A GET moves robots, so it stays on loopback and answers no other site's page."""

import io
import json
import re
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
from typing import Any, Callable
from urllib.parse import parse_qsl, unquote

from api import Api, Problem
from deadline import DeadlineReader, TooSlow

LARGEST_BODY = 64 * 1024
SECONDS_TO_SEND_A_REQUEST = 30
LOOPBACK = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?", re.IGNORECASE)


class Server(ThreadingHTTPServer):
    request_queue_size = 128
    # On Windows this option would let two plants share a port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, port: int, api: Api, take_picture: Callable[[], bytes]) -> None:
        super().__init__(("127.0.0.1", port), Handler)
        self.api = api
        self.take_picture = take_picture

    def server_bind(self) -> None:
        # The inherited one looks up this machine's name, which can take seconds.
        TCPServer.server_bind(self)

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exc_info()[1], ConnectionError):
            super().handle_error(request, client_address)


class Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    # Otherwise each reply on a kept connection comes 40 ms late, and blurs the times that a poller measures.
    disable_nagle_algorithm = True

    def handle(self) -> None:
        reader = DeadlineReader(self.connection)
        self.rfile.close()
        self.rfile = requests = io.BufferedReader(reader)
        self.close_connection = True
        try:
            while True:
                reader.allow(SECONDS_TO_SEND_A_REQUEST)
                self.handle_one_request()
                # A kept connection may rest between requests.
                reader.allow(None)
                if self.close_connection or not requests.peek(1):
                    return
        except TooSlow:
            self.wfile.write(b"HTTP/1.1 408 Request Timeout\r\nconnection: close\r\ncontent-length: 0\r\n\r\n")

    def respond(self) -> None:
        try:
            self._check_is_meant()
            body = self._read_body()
            location, _, query = self.path.partition("?")
            path = [unquote(part) for part in location.strip("/").split("/")]
            if (self.command, path) == ("GET", ["picture.png"]):
                return self._reply(200, "image/png", self.server.take_picture())
            status, answer = self.server.api.answer(self.command, path, dict(parse_qsl(query, True)), body)
            self._reply(status, "application/json", json.dumps(answer).encode())
        except Problem as problem:
            self.close_connection = True  # Its body may be unread.
            title = HTTPStatus(problem.status).phrase
            answer = {"type": "about:blank", "title": title, "status": problem.status, "detail": str(problem)}
            self._reply(problem.status, "application/problem+json", json.dumps(answer).encode())

    do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = respond

    def log_message(self, format: str, *args: Any) -> None:
        """Polls are too many to log."""

    def _check_is_meant(self) -> None:
        header = self.headers.get
        host = header("host", "")
        is_own_page = (
            header("origin", f"http://{host}") == f"http://{host}"
            and header("referer", f"http://{host}/").startswith(f"http://{host}/")
            and header("sec-fetch-site", "none") in ("none", "same-origin")
        )
        if not (LOOPBACK.fullmatch(host) and is_own_page):
            raise Problem(403, "This plant answers only as localhost, and to no other site's page.")
        # A browser loads addresses ahead while they are still being typed.
        if header("sec-purpose") or header("purpose"):
            raise Problem(403, "This plant answers no prefetch.")

    def _read_body(self) -> object:
        length = self.headers.get("content-length", "0")
        if "transfer-encoding" in self.headers or not length.isdecimal():
            raise Problem(411, "Send the body with a Content-Length.")
        if int(length) > LARGEST_BODY:
            raise Problem(413, "The body is too large.")
        try:
            return json.loads(self.rfile.read(int(length)) or "null")
        except (ValueError, RecursionError):
            raise Problem(400, "the body is not JSON") from None

    def _reply(self, status: int, media_type: str, content: bytes) -> None:
        self.send_response(status)
        self.send_header("content-type", media_type)
        self.send_header("content-length", str(len(content)))
        self.send_header("cache-control", "no-store")
        if self.close_connection:
            self.send_header("connection", "close")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)
