"""Prints a stock list as an RPG program would: open, write, test for overflow, close.

    greenbar printer-files put STOCK.prtf
    python3 stock_list.py

It needs GREENBAR_TOKEN, and GREENBAR_URL if the service is not on this machine.
"""

import json
import os
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from typing import Any

TRIES = 5


class PrinterFile:
    """An open spooled file. `overflow` is the overflow indicator after the last write."""

    def __init__(self, name: str, attributes: str = "") -> None:
        self.overflow = False
        self._sequence = 0
        query = urllib.parse.urlencode({"printer_file": name, "attrs": attributes, "open": "true"})
        self.id: str = post(f"/spooled-files?{query}", headers={"Idempotency-Key": str(uuid.uuid4())})["id"]

    def write(self, record_format: str, **fields: object) -> None:
        self._sequence += 1
        record = json.dumps({"format": record_format, "fields": fields}, default=str)
        self.overflow = post(f"/spooled-files/{self.id}/writes?sequence={self._sequence}", record)["overflow"]

    def close(self) -> int:
        """Lets the file print, and gives its number of pages."""
        self._sequence += 1
        return int(post(f"/spooled-files/{self.id}/close?sequence={self._sequence}")["pages"])


def post(path: str, body: str = "", headers: dict[str, str] | None = None) -> dict[str, Any]:
    """Repeats a call that got no answer. The key and the sequence numbers make that harmless."""
    url = os.environ.get("GREENBAR_URL", "http://127.0.0.1:8400").rstrip("/") + "/api/v1" + path
    token = os.environ.get("GREENBAR_TOKEN") or sys.exit("set GREENBAR_TOKEN")
    headers = {"Authorization": f"Bearer {token}", **(headers or {})}
    for attempt in range(TRIES):
        time.sleep(attempt)
        try:
            with urllib.request.urlopen(urllib.request.Request(url, body.encode(), headers), timeout=60) as reply:
                answer: dict[str, Any] = json.load(reply)
                return answer
        except urllib.error.HTTPError as error:
            if error.code != 503:
                sys.exit(f"refused: {json.load(error)['detail']}")
        except OSError as error:
            print(f"{url}: {error}", file=sys.stderr)
    sys.exit("the service is not available")


def main() -> None:
    report = PrinterFile("STOCK", "USRDTA(PYTHON)")
    report.write("HEADING")
    total = 0
    for size in range(1, 71):
        if report.overflow:
            report.write("HEADING")
        on_hand = size * 25
        report.write("DETAIL", ITEM=f"Hex bolt, {size} mm", ONHAND=on_hand)
        total += on_hand
    report.write("TOTAL", ONHAND=total)
    print(f"spooled file {report.id}: {report.close()} pages")


if __name__ == "__main__":
    main()
