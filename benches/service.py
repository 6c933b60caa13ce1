"""The service against the command line, SQLite and itself."""

import shutil
import sqlite3
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from documents import PAGES, printing
from measure import Command, Contender, at_least, at_most, check_page_count, pdf_of, race, result
from node import SUBMIT, Node, serving
from workload import receivables

CLIENTS = 32


def curl(node: Node) -> str:
    return f"curl --silent --show-error --fail --noproxy '*' --oauth2-bearer {node.token}"


def round_trip(work: Path) -> None:
    """Submitting 10,000 pages with curl and downloading the PDF, beside `print`."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    check = pdf_of(report.page_texts())
    with serving(work) as node:
        root = f"http://127.0.0.1:{node.port}/api/v1"
        submit = f"{curl(node)} -X POST -T '{report.records}' '{root}{SUBMIT}' | grep -o '\"id\":\"[^\"]*' | cut -c7-"
        both: Command = ["sh", "-c", f"{curl(node)} -o '{pdf}' \"{root}/spooled-files/$({submit})/content?to=pdf\""]
        direct = Contender("print", printing(work, report.records, pdf), pdf, check)
        served = Contender("Submit and download", both, pdf, check)
        race([direct, served], 7)
    at_most("Submit and download over print", served.seconds / direct.seconds, 2.5)


def bare_rate(work: Path, rows: int) -> float:
    """Rows a second from a loop that commits and syncs each, with the journal settings of Greenbar's store."""
    with tempfile.TemporaryDirectory(dir=work) as folder:
        database = sqlite3.connect(Path(folder) / "bare.db", isolation_level=None)
        database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE t (x)")
        start = time.perf_counter()
        for row in range(rows):
            database.execute("INSERT INTO t VALUES (?)", (row,))
        elapsed = time.perf_counter() - start
        database.close()
    return rows / elapsed


def small_jobs(work: Path) -> None:
    """One-page jobs from 32 clients, beside a bare SQLite loop."""
    body = receivables(work, 1).records.read_bytes()
    count = 4000
    bare = []
    rates = []
    waits = []
    with serving(work) as node:
        for _ in range(5):
            bare.append(bare_rate(work, count))
            start = time.perf_counter()
            waits += node.post_concurrently(SUBMIT, body, CLIENTS, count)
            rates.append(count / (time.perf_counter() - start))
    print(f"  {median(rates):,.0f} jobs a second, and {median(bare):,.0f} bare rows")
    at_least("Jobs a second over bare rows a second", median(rates) / median(bare), 0.25)
    result("The 99th percentile of a job, in milliseconds", quantiles(waits, n=100)[98] * 1000)


def compare(node: Node, requests: dict[str, tuple[str, bytes]]) -> float:
    """The second request's median time over the first's."""
    rounds = [[node.seconds_for(*request) for request in requests.values()] for _ in range(200)]
    first, second = (median(times) for times in zip(*rounds, strict=True))
    for name, seconds in zip(requests, (first, second), strict=True):
        print(f"  {name:46}{seconds * 1000:9.3f} ms")
    return float(second / first)


def large_file(work: Path) -> None:
    """A file of 100,000 pages: its last page, and other requests while it renders."""
    report = receivables(work, PAGES)
    with serving(work) as node:
        small = node.submit(receivables(work, 1).records)
        large = node.submit(report.records, 10)
        first_page = (f"/spooled-files/{small}/content?to=svg&pages=1", b"RECEIVABLES")
        last_page = (
            f"/spooled-files/{large}/content?to=svg&pages={10 * PAGES}",
            report.page_texts()[-1].split()[-3].encode(),
        )
        ratio = compare(node, {"The page of a one-page file": first_page, "Page 100,000": last_page})
        at_most("The last page of 100,000 over the first of a small file", ratio, 2)

        def sample() -> float:
            time.sleep(0.005)
            return node.seconds_for(f"/spooled-files/{small}", b"REPORT")

        idle = [sample() for _ in range(300)]
        busy = []
        pdf = work / "out.pdf"
        download = f"{curl(node)} -o '{pdf}' 'http://127.0.0.1:{node.port}/api/v1/spooled-files/{large}/content?to=pdf'"
        with subprocess.Popen(["sh", "-c", download]) as rendering:
            while rendering.poll() is None:
                busy.append(sample())
        check_page_count(pdf, 10 * PAGES)
        print(f"  A small request takes {median(idle) * 1000:.3f} ms idle, and {median(busy) * 1000:.3f} ms meanwhile")
        at_most("A small request during a large render over its idle time", median(busy) / median(idle), 5)


def large_queue(work: Path) -> None:
    """The first screen of a queue of 100,000 files."""
    with serving(work) as node:
        for queue, files in [("SHORT", 1_000), ("LONG", 100_000)]:
            node.call("PUT", f"/queues/{queue}", b"{}")
            node.post_concurrently(f"{SUBMIT}&attrs=OUTQ({queue})", b'{"format": "HEADING"}', CLIENTS, files)
        screens = {
            queue: (f"/spooled-files?queue={queue}&limit=50", f'"{queue}"'.encode()) for queue in ("SHORT", "LONG")
        }
        at_most("The first screen of 100,000 files over that of 1,000", compare(node, screens), 2)


def service_memory(work: Path) -> None:
    """The service's peak resident memory, with a reader that stalls for 20 seconds."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    for times in (1, 100):
        with serving(work) as node, pdf.open("wb") as out:
            reply = node.send(
                node.connect(), "GET", f"/spooled-files/{node.submit(report.records, times)}/content?to=pdf"
            )
            out.write(reply.read(1 << 16))
            time.sleep(20)
            shutil.copyfileobj(reply, out)
            peak = node.peak_mib()
        check_page_count(pdf, times * PAGES)
        pdf.unlink()
        at_most(f"The service's peak MiB at {times * PAGES:,} pages", peak, 256)
