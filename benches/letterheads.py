"""Splitting into many documents, with a letterhead and without."""

import random
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from measure import at_most, output_of, require
from PIL import Image, ImageDraw, ImageFont
from workload import SOURCE, detail

DOCUMENTS = 2_000
ROUNDS = 3
# An A4 sheet at 600 dots an inch.
RESOLUTION = 600
SHEET = (4961, 7016)
MILLIMETRE = RESOLUTION / 25.4

# What each kind of letterhead is called, and its file.
LETTERHEADS = {
    "JPEG": "BASELINE.jpg",
    "progressive JPEG": "PROGRESS.jpg",
    "PNG": "LOSSLESS.png",
    "TIFF": "SCANNED.tif",
    "PDF": "FORM.pdf",
}


def save_letterheads(folder: Path) -> None:
    """A sheet with a shaded band and a name at its head, and an address at its foot, as each kind of file."""
    sheet = Image.new("RGB", SHEET, "white")
    pen = ImageDraw.Draw(sheet)
    width, height = SHEET
    for x in range(width):
        pen.line([(x, 0), (x, 28 * MILLIMETRE)], fill=(20 + 120 * x // width, 60 + 100 * x // width, 160))
    large = ImageFont.load_default(11 * MILLIMETRE)
    small = ImageFont.load_default(4 * MILLIMETRE)
    pen.text((15 * MILLIMETRE, 8 * MILLIMETRE), "Harbor Fastener Supply", fill="white", font=large)
    pen.text((15 * MILLIMETRE, height - 15 * MILLIMETRE), "12 Wharf Street, Portland ME", fill="navy", font=small)
    density = (RESOLUTION, RESOLUTION)
    sheet.save(folder / LETTERHEADS["JPEG"], dpi=density, quality=90)
    sheet.save(folder / LETTERHEADS["progressive JPEG"], dpi=density, quality=90, progressive=True)
    sheet.save(folder / LETTERHEADS["PNG"], dpi=density)
    sheet.save(folder / LETTERHEADS["TIFF"], dpi=density, compression="tiff_lzw")
    sheet.save(folder / LETTERHEADS["PDF"], resolution=RESOLUTION)


def save_statements(path: Path, documents: int) -> None:
    """A page for each customer: a heading, and 30 lines."""
    generator = random.Random(400)
    with path.open("w") as records:
        for customer in range(1, documents + 1):
            records.write('{"format":"HEADING"}\n')
            records.writelines(detail(generator, customer)[0] for _ in range(30))


def split(work: Path, extension: str, letterhead: str | None, documents: int) -> tuple[float, bytes]:
    """Seconds to write a document for each customer, and the bytes of the last."""
    folder = work / "split"
    attributes = f"FRONTOVL({Path(letterhead).stem if letterhead else '*NONE'})"
    command: list[str | Path] = [work / "greenbar", "print", SOURCE, work / "statements.jsonl", "--paper", "a4"]
    command += ["--attrs", attributes, "--lib", work / "letterheads"]
    command += ["--split-by", "CUSTNO", "-o", folder / f"{{CUSTNO}}.{extension}"]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, check=False, text=True)
    seconds = time.perf_counter() - start
    require(done.returncode == 0 and "warning" not in done.stderr, f"splitting failed or warned: {done.stderr}")
    require(len(list(folder.iterdir())) == documents, "documents are missing")
    last = folder / f"{documents}.{extension}"
    content = last.read_bytes()
    if extension == "pdf":
        has_picture = str(SHEET[1]) in output_of(["pdfimages", "-list", last])
    else:
        has_picture = b"\x1b*r1A" in content
    require(has_picture == (letterhead is not None), f"{last} has the wrong pictures")
    # The copies of a letterhead are large, so only one run's are on the disk at a time.
    shutil.rmtree(folder)
    return seconds, content


def plain_write(work: Path, content: bytes, documents: int) -> float:
    """Seconds to write the same bytes to as many files."""
    folder = work / "split"
    folder.mkdir()
    start = time.perf_counter()
    for number in range(documents):
        (folder / str(number)).write_bytes(content)
    seconds = time.perf_counter() - start
    shutil.rmtree(folder)
    return seconds


def letterheads(work: Path, documents: int = DOCUMENTS, rounds: int = ROUNDS) -> None:
    """2,000 documents split from one run, with an A4 letterhead of 600 dots an inch and without."""
    (work / "letterheads").mkdir(exist_ok=True)
    shutil.rmtree(work / "split", ignore_errors=True)
    save_letterheads(work / "letterheads")
    save_statements(work / "statements.jsonl", documents)
    for extension in ["pdf", "pcl"]:
        for kind, letterhead in LETTERHEADS.items():
            times = []
            for _ in range(rounds):
                bare, bare_content = split(work, extension, None, documents)
                headed, content = split(work, extension, letterhead, documents)
                # Making the files costs as much without a letterhead, so only the added bytes are allowed for.
                writing = plain_write(work, content, documents) - plain_write(work, bare_content, documents)
                times.append((bare, headed, max(writing, 0)))
            bare, headed, writing = (statistics.median(column) for column in zip(*times, strict=True))
            print(f"  {bare:.3f} s without, {headed:.3f} s with, {writing:.3f} s to write {len(content):,} bytes each")
            at_most(f"To {extension.upper()} with a {kind}, less writing, over none", (headed - writing) / bare, 3)
