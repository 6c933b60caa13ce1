"""Finished text to PDF with reportlab, set up to be as fast as it can: TEXT-FILE PDF-FILE."""

import importlib
import sys

from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas


def main(source: str, target: str) -> None:
    # Without its accelerator reportlab would quietly be slower.
    importlib.import_module("_rl_accel")
    rl_config.useA85 = 0
    canvas = Canvas(target, pagesize=(950.4, 792), pageCompression=1)
    with open(source, encoding="utf-8") as text:
        pages = text.read().split("\f")[:-1]
    for page in pages:
        lines = canvas.beginText(0, 780)
        lines.setFont("Courier", 12, 12)
        for line in page.splitlines():
            lines.textLine(line)
        canvas.drawText(lines)
        canvas.showPage()
    canvas.save()


if __name__ == "__main__":
    main(*sys.argv[1:])
