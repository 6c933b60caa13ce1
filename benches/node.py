"""A service of the benchmark's own, on loopback, and by default on a new SQLite store."""

import asyncio
import http.client
import json
import os
import re
import secrets
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import require
from workload import SOURCE

SUBMIT = "/spooled-files?printer_file=REPORT&on_overflow=HEADING"


class Node:
    def __init__(self, process: int, port: int, token: str) -> None:
        self.process = process
        self.port = port
        self.token = token
        self.connection = self.connect()

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port)

    def send(
        self,
        connection: http.client.HTTPConnection,
        method: str,
        path: str,
        body: bytes | Iterator[bytes] | None = None,
    ) -> http.client.HTTPResponse:
        headers = {"Authorization": f"Bearer {self.token}"}
        connection.request(method, f"/api/v1{path}", body, headers)
        reply = connection.getresponse()
        require(reply.status < 300, f"{method} {path} answered {reply.status}")
        return reply

    def call(self, method: str, path: str, body: bytes | None = None) -> bytes:
        return self.send(self.connection, method, path, body).read()

    def submit(self, records: Path, times: int = 1) -> str:
        """Spools a record stream, several times over, as one file. Gives its id."""
        content = records.read_bytes()
        reply = self.send(self.connect(), "POST", SUBMIT, (content for _ in range(times)))
        self.connection = self.connect()
        return str(json.load(reply)["id"])

    def seconds_for(self, path: str, expected: bytes) -> float:
        start = time.perf_counter()
        reply = self.call("GET", path)
        elapsed = time.perf_counter() - start
        require(expected in reply, f"{path} lacks {expected!r}")
        return elapsed

    def post_concurrently(self, path: str, body: bytes, clients: int, count: int) -> list[float]:
        """Posts from many connections at once, and gives the seconds until each 201."""
        head = f"POST /api/v1{path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {self.token}\r\n"
        request = f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body
        # The clients share one iterator, so that together they send `count` requests.
        remaining = iter(range(count))
        waits = []

        async def client() -> None:
            reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
            for _ in remaining:
                start = time.perf_counter()
                writer.write(request)
                reply = await reader.readuntil(b"\r\n\r\n")
                require(reply.startswith(b"HTTP/1.1 201"), "a job was refused")
                await reader.readexactly(int(reply.partition(b"content-length: ")[2].partition(b"\r")[0]))
                waits.append(time.perf_counter() - start)
            writer.close()

        async def all_clients() -> None:
            await asyncio.gather(*(client() for _ in range(clients)))

        asyncio.run(all_clients())
        # The service closes a connection that has been idle for long.
        self.connection = self.connect()
        return waits

    def peak_mib(self) -> float:
        status = Path(f"/proc/{self.process}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024


@contextmanager
def serving(work: Path, *arguments: str, address_space: int | None = None) -> Iterator[Node]:
    """Starts a service that has the benchmark's printer file, and may have a limit of so many bytes."""
    token = secrets.token_hex(24)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GREENBAR_")}
    with tempfile.TemporaryDirectory(dir=work) as data, (work / "service.log").open("w") as log:
        command = [str(work / "greenbar"), "serve", "--listen", "127.0.0.1:0", "--data", data, *arguments]
        if address_space is not None:
            command = ["prlimit", f"--as={address_space}", *command]
        environment["GREENBAR_ADMIN_TOKEN"] = token
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                port = re.search(r":(\d+)", process.stdout.readline() if process.stdout else "")
                if port is None:
                    raise SystemExit(f"the service did not start: see {log.name}")
                node = Node(process.pid, int(port[1]), token)
                node.call("PUT", "/printer-files/REPORT", SOURCE.read_bytes())
                yield node
            finally:
                process.terminate()
