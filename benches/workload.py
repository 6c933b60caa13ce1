"""The seeded receivables report, as records and as the text that they must print."""

import random
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).parent / "RECEIVABLES.prtf"
# Three lines of heading, and details until line 60 signals overflow.
DETAILS_ON_A_PAGE = 56

PLACES = [
    "Alder",
    "Basalt",
    "Cedar",
    "Delta",
    "Ember",
    "Fjord",
    "Granite",
    "Heron",
    "Ironwood",
    "Juniper",
    "Kestrel",
    "Larch",
    "Mesa",
    "Nimbus",
    "Orchard",
]
TRADES = ["Machine Works", "Marine", "Tool & Die", "Builders", "Fabrication", "Cabinetry", "Millwork", "Engineering"]
CITIES = [
    ("Portland", "ME"),
    ("Worcester", "MA"),
    ("Toledo", "OH"),
    ("Grand Rapids", "MI"),
    ("Spokane", "WA"),
    ("Sacramento", "CA"),
    ("Fort Collins", "CO"),
    ("Chattanooga", "TN"),
    ("Duluth", "MN"),
    ("Tulsa", "OK"),
]
STATUSES = ["OPEN", "PART PAID", "DISPUTED", "PAST DUE", "IN TRANSIT"]


@dataclass(frozen=True)
class Report:
    """One report in two files. The text is worked out here, not by Greenbar."""

    pages: int
    records: Path
    text: Path

    def page_texts(self) -> list[str]:
        return self.text.read_text().split("\f")[:-1]


def edited(cents: int) -> str:
    """Edit code J of a 9,2 field."""
    return f"{abs(cents) // 100:,}.{abs(cents) % 100:02}".removeprefix("0").rjust(12) + ("-" if cents < 0 else " ")


def plain(cents: int) -> str:
    return f"{'-' if cents < 0 else ''}{abs(cents) // 100}.{abs(cents) % 100:02}"


def heading(page: int) -> str:
    title = f"{'Harbor Fastener Supply':57}{'OPEN RECEIVABLES':65}Page  {min(page, 9999):4}"
    columns = (
        f"Number  {'Customer':27}{'City':17}St  {'Invoice':11}{'Due':18}{'Amount':16}{'Paid':11}{'Balance':10}Status"
    )
    return f"{title}\n\n{columns}\n"


def detail(generator: random.Random, customer: int | None = None) -> tuple[str, str]:
    """A record, and its line. Without a customer's number, it draws one."""
    number = customer or generator.randrange(100, 1_000_000)
    name = f"{generator.choice(PLACES)} {generator.choice(TRADES)}"
    city, state = generator.choice(CITIES)
    status = generator.choice(STATUSES)
    invoice = f"IN{generator.randrange(10**7):07}"
    month = generator.randrange(1, 13)
    day = generator.randrange(1, 29)
    amount = generator.randrange(100, 10 ** generator.randrange(5, 9))
    paid = generator.randrange(amount + amount // 10)
    record = (
        f'{{"format":"DETAIL","fields":{{"CUSTNO":{number},"NAME":"{name}","CITY":"{city}","STATE":"{state}",'
        f'"INVOICE":"{invoice}","DUE":{month}{day:02}26,"AMOUNT":{plain(amount)},"PAID":{plain(paid)},'
        f'"BALANCE":{plain(amount - paid)},"STATUS":"{status}"}}}}\n'
    )
    amounts = " ".join(edited(cents) for cents in (amount, paid, amount - paid))
    return record, f"{number:6}  {name:27}{city:17}{state}  {invoice}  {month:2}/{day:02}/26    {amounts}  {status}\n"


def receivables(folder: Path, pages: int) -> Report:
    """Writes the report, unless an earlier run has."""
    report = Report(pages, folder / f"receivables-{pages}.jsonl", folder / f"receivables-{pages}.txt")
    if not report.text.exists():
        generator = random.Random(400)
        text = []
        with report.records.open("w") as records:
            records.write('{"format":"HEADING"}\n')
            for page in range(1, pages + 1):
                details = [detail(generator) for _ in range(DETAILS_ON_A_PAGE)]
                records.writelines(record for record, _ in details)
                text.append(heading(page) + "".join(line for _, line in details) + "\f")
        report.text.write_text("".join(text))
    return report


def repeated(source: Path, times: int, target: Path) -> Path:
    """A record stream several times over."""
    if not target.exists():
        content = source.read_bytes()
        with target.open("wb") as out:
            for _ in range(times):
                out.write(content)
    return target
