"""The command line against its peers."""

import re
import subprocess
import sys
import time
import zlib
from pathlib import Path

import deflate
from measure import Command, Contender, at_least, at_most, pdf_ending_with, pdf_of, race, require, result, with_peak
from workload import SOURCE, Report, receivables, repeated

PAGES = 10_000
EXAMPLES = Path(__file__).parent.parent / "examples"
# Without a printer's description texttopdf always takes Letter, on which 132 columns need this pitch.
TEXTTOPDF_OPTIONS = "cpi=17 lpi=6 page-left=0 page-right=0 page-top=0 page-bottom=0"


def printing(work: Path, records: Path, output: Path) -> list[str | Path]:
    return [work / "greenbar", "print", SOURCE, records, "--on-overflow", "HEADING", "-o", output]


def reportlab(report: Report, output: Path) -> Contender:
    command: Command = [sys.executable, Path(__file__).parent / "reportlab_peer.py", report.text, output]
    return Contender("reportlab, text to PDF", command, output, pdf_of(report.page_texts()))


def example(work: Path, source: str, records: Path, output: Path) -> Command:
    return [work / "greenbar", "print", EXAMPLES / source, records, "-o", output]


def throughput(work: Path) -> None:
    """10,000 pages, beside reportlab."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    text = work / "out.txt"
    pcl = work / "out.pcl"
    pages = report.page_texts()

    def check_text(path: Path) -> None:
        require(path.read_bytes() == report.text.read_bytes(), "the text differs")

    def check_pcl(path: Path) -> None:
        sheets = [sheet for sheet in path.read_bytes().split(b"\f") if b"OPEN RECEIVABLES" in sheet]
        last = re.sub(rb"\x1b[!-/][^A-Z]*[A-Z]|\s", b"", sheets[-1]).decode()
        whole = len(sheets) == PAGES and last == "".join(pages[-1].split())
        require(whole, "the PCL lacks pages or words")

    converting: Command = [work / "greenbar", "convert", report.text, "--from", "text", "-o", pdf]
    peer = reportlab(report, pdf)
    from_records = Contender("Greenbar, records to PDF", printing(work, report.records, pdf), pdf, pdf_of(pages))
    from_text = Contender("Greenbar, text to PDF", converting, pdf, pdf_of(pages))
    to_text = Contender("Greenbar, records to text", printing(work, report.records, text), text, check_text)
    to_pcl = Contender("Greenbar, records to PCL", printing(work, report.records, pcl), pcl, check_pcl)
    race([peer, from_records, from_text, to_text, to_pcl], 7)
    at_least("Records to PDF, times reportlab's speed", peer.seconds / from_records.seconds, 8)
    at_most("Its size over reportlab's", from_records.size / peer.size, 1.05)
    at_least("Text to PDF, times reportlab's speed", peer.seconds / from_text.seconds, 15)
    at_most("Records to text over records to PDF", to_text.seconds / from_records.seconds, 1.25)
    at_most("Records to PCL over records to PDF", to_pcl.seconds / from_records.seconds, 1.25)
    result("Records to PDF over the floor", from_records.seconds / compression_floor(work, report))


def compression_floor(work: Path, report: Report) -> float:
    """Seconds for libdeflate at level 1, on one thread, over the content streams of Greenbar's own PDF."""
    subprocess.run(printing(work, report.records, work / "out.pdf"), check=True)
    pdf = memoryview((work / "out.pdf").read_bytes())
    starts = re.finditer(rb"/Length (\d+)[^>]*>>\s*stream\n", pdf)
    streams = [zlib.decompress(pdf[start.end() : start.end() + int(start[1])]) for start in starts]
    require(len(streams) >= report.pages, "the PDF's content streams were not found")
    times = []
    for _ in range(5):
        start_time = time.perf_counter()
        for stream in streams:
            deflate.zlib_compress(stream, 1)
        times.append(time.perf_counter() - start_time)
    print(f"  {'The floor: libdeflate alone':46}{sorted(times)[2]:9.4f} s")
    return sorted(times)[2]


def other_peers(work: Path) -> None:
    """10,000 pages, beside CUPS and the printpdf engine."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    check = pdf_of(report.page_texts())
    # The PDF of texttopdf maps no glyph back to a character, so the text reads as glyph numbers.
    glyphs = {code: code - 29 for code in range(ord(" "), ord("~"))}
    by_glyph = pdf_of([re.sub(r"(?m)^ +", "", page).translate(glyphs) for page in report.page_texts()])
    filtering: Command = ["env", "CHARSET=utf-8", "/usr/lib/cups/filter/texttopdf", "1", "user", "title", "1"]
    ours = Contender("Greenbar, records to PDF", printing(work, report.records, pdf), pdf, check)
    cups = Contender("CUPS texttopdf, text to PDF", [*filtering, TEXTTOPDF_OPTIONS, report.text], pdf, by_glyph, True)
    printpdf = Contender("The printpdf engine, text to PDF", [work / "printpdf_peer", report.text, pdf], pdf, check)
    race([ours, cups, printpdf], 3)
    result("Records to PDF, times texttopdf's speed", cups.seconds / ours.seconds)
    result("Records to PDF, times the printpdf engine's speed", printpdf.seconds / ours.seconds)


def growth(work: Path) -> None:
    """Ten times the pages."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    long = repeated(report.records, 10, work / "receivables-long.jsonl")
    last_line = "".join(report.page_texts()[-1].splitlines()[-1].split())
    small = Contender("10,000 pages", printing(work, report.records, pdf), pdf, pdf_ending_with(PAGES, last_line))
    large = Contender("100,000 pages", printing(work, long, pdf), pdf, pdf_ending_with(10 * PAGES, last_line))
    race([small, large], 5)
    at_most("100,000 pages over 10,000", large.seconds / small.seconds, 11)


def memory(work: Path) -> None:
    """Peak resident memory, with the records through a pipe."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    peak = work / "peak"
    last_line = "".join(report.page_texts()[-1].splitlines()[-1].split())
    for times, limit in [(1, 64), (100, 128)]:
        with subprocess.Popen(["cat", *[report.records] * times], stdout=subprocess.PIPE) as records:
            subprocess.run(with_peak(printing(work, Path("-"), pdf), peak), stdin=records.stdout, check=True)
        pdf_ending_with(times * PAGES, last_line)(pdf)
        pdf.unlink()
        at_most(f"Peak MiB at {times * PAGES:,} pages", int(peak.read_text()) / 1024, limit)


def one_page(work: Path) -> None:
    """Start-up."""
    report = receivables(work, 1)
    pdf = work / "out.pdf"
    ledger = example(work, "japanese/URIAGE.prtf", EXAMPLES / "japanese/records.jsonl", pdf)
    peer = reportlab(report, pdf)
    latin = Contender("Greenbar, Latin", printing(work, report.records, pdf), pdf, pdf_of(report.page_texts()))
    japanese = Contender("Greenbar, Japanese", ledger, pdf, pdf_ending_with(1, "売上明細表"))
    race([peer, latin, japanese], 31)
    at_least("One page, times reportlab's speed", peer.seconds / latin.seconds, 10)
    at_most("One Japanese page over a Latin one", japanese.seconds / latin.seconds, 3)


def rich_pages(work: Path) -> None:
    """10,000 invoices with a logo and a QR code, and 10,000 ruled Japanese pages."""
    report = receivables(work, PAGES)
    pdf = work / "out.pdf"
    bills = repeated(EXAMPLES / "invoice/records.jsonl", PAGES // 2, work / "invoices.jsonl")
    sales = repeated(EXAMPLES / "japanese/records.jsonl", PAGES, work / "japanese.jsonl")
    listing = Contender("Receivables", printing(work, report.records, pdf), pdf, pdf_of(report.page_texts()))
    invoices = Contender(
        "Invoices", example(work, "invoice/INVOICE.prtf", bills, pdf), pdf, pdf_ending_with(PAGES, "INV-24818")
    )
    japanese = Contender(
        "Japanese", example(work, "japanese/URIAGE.prtf", sales, pdf), pdf, pdf_ending_with(PAGES, "売上明細表")
    )
    race([listing, invoices, japanese], 5)
    result("Invoices over receivables", invoices.seconds / listing.seconds)
    result("Japanese pages over receivables", japanese.seconds / listing.seconds)
