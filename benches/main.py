"""Runs the benchmark: WORK-FOLDER [PART...]. `run` builds what it needs first."""

import sys
from collections.abc import Callable
from pathlib import Path

import documents
import fairness
import letterheads
import service

PARTS: dict[str, Callable[[Path], None]] = {
    "throughput": documents.throughput,
    "other-peers": documents.other_peers,
    "one-page": documents.one_page,
    "rich-pages": documents.rich_pages,
    "letterheads": letterheads.letterheads,
    "growth": documents.growth,
    "round-trip": service.round_trip,
    "small-jobs": service.small_jobs,
    "large-file": service.large_file,
    "large-queue": service.large_queue,
    "stalled-clients": fairness.stalled_clients,
    "memory": documents.memory,
    "service-memory": service.service_memory,
}


def main(work: str, *parts: str) -> None:
    if unknown := set(parts) - set(PARTS):
        raise SystemExit(f"there is no part {', '.join(unknown)}: name any of {', '.join(PARTS)}")
    for name in parts or PARTS:
        print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
        PARTS[name](Path(work).resolve())


if __name__ == "__main__":
    main(*sys.argv[1:])
