"""What a job and a page cost PostgreSQL: processor time, log and space.

    python3 benches/capacity.py FOLDER URL

FOLDER holds the release binary as `greenbar`. URL is a superuser's, for an empty database on an idle server of this
machine, whose processes' times are read from /proc.
"""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from measure import output_of, require
from node import SUBMIT, Node, serving
from workload import receivables

JOBS = 5_000
PAGES = 10_000
CLIENTS = 32
WRITERS = 4
PRINTING_SECONDS = 900


class Server:
    def __init__(self, url: str) -> None:
        self.url = url
        self.process = self.ask("SELECT pg_read_file('postmaster.pid')").split()[0]

    def ask(self, statement: str) -> str:
        return output_of(["psql", "--no-psqlrc", "--no-align", "--tuples-only", "-c", statement, self.url])

    def seconds(self) -> float:
        """The processor time of the server, and of its children, living or not."""
        ticks = 0
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                fields = stat.read_text().rpartition(")")[2].split()
                # After the name come the state and the parent's id, and from the twelfth field the four times.
                if self.process in (stat.parent.name, fields[1]):
                    ticks += sum(int(field) for field in fields[11:15])
        return ticks / os.sysconf("SC_CLK_TCK")

    def totals(self) -> list[float]:
        sizes = self.ask("SELECT pg_current_wal_lsn() - '0/0', pg_database_size(current_database())")
        return [self.seconds() * 1000, *(float(size) for size in sizes.split("|"))]

    @contextmanager
    def cost(self, work: str, count: int) -> Iterator[None]:
        before = self.totals()
        start = time.perf_counter()
        yield
        rate = count / (time.perf_counter() - start)
        processor, log, space = ((now - then) / count for now, then in zip(self.totals(), before, strict=True))
        print(f"{work:32}{processor:10.4f} ms{log:10,.0f} B of log{space:10,.0f} B of space{rate:10,.0f} a second")


def print_all(node: Node) -> None:
    definition = json.dumps({"queue": "QPRINT", "destination": "folder:printed", "to": "text"}).encode()
    for number in range(WRITERS):
        node.call("PUT", f"/writers/W{number}", definition)
    deadline = time.monotonic() + PRINTING_SECONDS
    while json.loads(node.call("GET", "/spooled-files?limit=1"))["items"]:
        require(time.monotonic() < deadline, "the writers did not finish")
        time.sleep(0.5)


def main(work: Path, url: str) -> None:
    server = Server(url)
    job = receivables(work, 1).records.read_bytes()
    report = receivables(work, PAGES).records
    with (
        tempfile.TemporaryDirectory(dir=work) as output,
        serving(work, "--database", url, "--output-root", output) as node,
    ):
        with server.cost("Spooling a one-page job", JOBS):
            node.post_concurrently(SUBMIT, job, CLIENTS, JOBS)
        node.connection = node.connect()
        with server.cost("Printing and deleting it", JOBS):
            print_all(node)
        node.call("POST", "/queues/QPRINT/hold")
        with server.cost("Spooling a page of a long file", 5 * PAGES):
            long_file = node.submit(report, 5)
        with server.cost("Reading that page", 5 * PAGES):
            text = node.call("GET", f"/spooled-files/{long_file}/content")
        require(text.count(b"\f") == 5 * PAGES, "pages are missing")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
