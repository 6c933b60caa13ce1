"""One user's one-page job, beside another user's stalled clients."""

import json
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median

from measure import at_most, require, result
from node import SUBMIT, Node, serving
from workload import receivables

STALLED_CLIENTS = 100
JOBS = 200
#: What a stalled sender sends of the far longer body that it promises.
SENT_BYTES = 300_000


@contextmanager
def stalled(node: Node, request: bytes) -> Iterator[None]:
    """Connections that each send a request, and then neither send nor read."""
    with ExitStack() as connections:
        for _ in range(STALLED_CLIENTS):
            connection = connections.enter_context(socket.socket())
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            connection.connect(("127.0.0.1", node.port))
            connection.sendall(request)
        yield


def head(node: Node, method: str, path: str, length: int = 0) -> bytes:
    lines = [f"{method} /api/v1{path} HTTP/1.1", "Host: localhost", f"Authorization: Bearer {node.token}"]
    return "\r\n".join([*lines, f"Content-Length: {length}", "", ""]).encode()


def job_seconds(neighbour: Node, page: bytes) -> list[float]:
    """The times to submit one page and download it as PDF."""
    times = []
    for _ in range(JOBS):
        time.sleep(0.005)
        start = time.perf_counter()
        file = json.loads(neighbour.call("POST", SUBMIT, page))["id"]
        pdf = neighbour.call("GET", f"/spooled-files/{file}/content?to=pdf")
        times.append(time.perf_counter() - start)
        require(pdf.rstrip().endswith(b"%%EOF"), "the neighbour's PDF is not whole")
    return times


def stalled_clients(work: Path) -> None:
    """A one-page job while another user has 100 stalled clients, under a limit of 1 GiB."""
    page = receivables(work, 1).records.read_bytes()
    report = receivables(work, 1_000).records
    rows = b"CUSTNO\n" + b"12345\n" * (SENT_BYTES // 6)
    with serving(work, address_space=1 << 30) as node:
        token = json.loads(node.call("POST", "/tokens", b'{"user": "NEIGHBOUR", "role": "user"}'))["token"]
        large = node.submit(report, 2)
        crowds = {
            "senders": head(node, "POST", "/spooled-files?printer_file=REPORT&from=csv", 10 * SENT_BYTES) + rows,
            "readers": head(node, "GET", f"/spooled-files/{large}/content?to=json"),
        }
        for name, request in crowds.items():
            neighbour = Node(node.process, node.port, token)
            idle = median(job_seconds(neighbour, page))
            # The jobs start at once, so they also meet the work that the service does for the crowd.
            with stalled(node, request):
                times = job_seconds(neighbour, page)
            busy = median(times)
            print(f"  A job takes {idle * 1000:.2f} ms idle, and {busy * 1000:.2f} ms beside the {name}")
            at_most(f"A one-page job beside 100 stalled {name}, over its idle time", busy / idle, 5)
            result("The slowest of those jobs, over the same", max(times) / idle)
