"""Timing whole processes side by side, and checking what they wrote."""

import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

Command = Sequence[str | Path]


@dataclass
class Contender:
    """A command, the file that it writes, and the check that must pass before its time counts."""

    name: str
    command: Command
    output: Path
    check: Callable[[Path], None]
    to_standard_output: bool = False
    times: list[float] = field(default_factory=list)
    size: int = 0

    @property
    def seconds(self) -> float:
        return statistics.median(self.times)

    def run(self) -> None:
        self.output.unlink(missing_ok=True)
        with open(self.output if self.to_standard_output else os.devnull, "wb") as out:
            start = time.perf_counter()
            done = subprocess.run(self.command, stdout=out, stderr=subprocess.PIPE, check=False)
            elapsed = time.perf_counter() - start
        require(done.returncode == 0, f"{self.name} failed: {done.stderr.decode()}")
        self.check(self.output)
        self.times.append(elapsed)
        self.size = self.output.stat().st_size
        self.output.unlink()


def race(contenders: Sequence[Contender], rounds: int) -> None:
    """Runs each in turn, round after round, so that a change in the machine's speed falls on all alike."""
    for _ in range(rounds):
        for contender in contenders:
            contender.run()
    for each in contenders:
        spread = f"{min(each.times):.4f} to {max(each.times):.4f}"
        print(f"  {each.name:46}{each.seconds:9.4f} s ({spread}){each.size:14,} bytes", flush=True)


def with_peak(command: Command, peak_file: Path) -> Command:
    """The command under GNU time, which leaves the peak in KiB. A child of Python would inherit Python's peak."""
    return ["/usr/bin/time", "--format=%M", f"--output={peak_file}", *command]


def result(work: str, figure: float, target: str = "", met: bool | None = None) -> None:
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"* {work:62}{figure:10.2f}  {target:14}{verdict}", flush=True)


def at_least(work: str, figure: float, target: float) -> None:
    result(work, figure, f"at least {target}", figure >= target)


def at_most(work: str, figure: float, target: float) -> None:
    result(work, figure, f"at most {target}", figure <= target)


def require(holds: bool, complaint: str) -> None:
    if not holds:
        raise SystemExit(complaint)


def output_of(command: Command) -> str:
    return subprocess.run(command, capture_output=True, check=True, text=True).stdout


def pdf_page(path: Path, number: int) -> str:
    return output_of(["pdftotext", "-layout", "-f", str(number), "-l", str(number), path, "-"])


def check_page_count(path: Path, pages: int) -> None:
    counted = re.search(r"^Pages: +(\d+)", output_of(["pdfinfo", path]), re.MULTILINE)
    require(counted is not None and int(counted[1]) == pages, f"{path} does not have {pages} pages")


def pdf_of(pages: Sequence[str]) -> Callable[[Path], None]:
    """Checks the number of pages, and every character of the first, a middle one and the last."""

    def check(path: Path) -> None:
        check_page_count(path, len(pages))
        for number in {1, len(pages) // 2 + 1, len(pages)}:
            same = "".join(pdf_page(path, number).split()) == "".join(pages[number - 1].split())
            require(same, f"page {number} of {path} has the wrong text")

    return check


def pdf_ending_with(pages: int, text: str) -> Callable[[Path], None]:
    """Checks the number of pages, and that the last shows a text."""

    def check(path: Path) -> None:
        check_page_count(path, pages)
        require(text in "".join(pdf_page(path, pages).split()), f"the last page of {path} lacks {text}")

    return check
