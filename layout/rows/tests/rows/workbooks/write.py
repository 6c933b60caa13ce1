"""Writes the xls and ods workbooks in this folder, with the libraries xlwt and odfpy."""

# Neither library has types, and the checks do not install them.
# mypy: ignore-errors

from datetime import date
from pathlib import Path

import xlwt
from odf.office import Annotation
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P, S

FOLDER = Path(__file__).parent
HEADER = ["NAME", "ZIP", "AMOUNT", "DUE", "HOURS"]


def write_xls():
    def style(code):
        return xlwt.easyxf(num_format_str=code)

    book = xlwt.Workbook()
    notes = book.add_sheet("Notes")
    # These strings fill several records, so that the later ones lie in records that continue the first.
    notes.write(0, 0, "n" * 9000)
    notes.write(1, 0, "\u03a9" * 5000)
    sheet = book.add_sheet("Items")
    for column, name in enumerate(HEADER):
        sheet.write(0, column, name)
    sheet.write_merge(1, 2, 0, 0, "Zo\u00eb  & Bo")
    for row, values in enumerate([(501, 1234.56, date(2031, 1, 2), 1.5), (98101, -7, date(2031, 12, 25), 0.25)], 1):
        for column, code in enumerate(["00000", "#,##0.0", "yyyy-mm-dd", "[h]:mm:ss"]):
            sheet.write(row, column + 1, values[column], style(code))
    book.save(FOLDER / "items.xls")


def write_ods():
    def cell(text, **attributes):
        result = TableCell(**attributes)
        result.addElement(P(text=text))
        return result

    def row(*cells, **attributes):
        result = TableRow(**attributes)
        for each in cells:
            result.addElement(each)
        return result

    def values(zip_code, amount, due, hours):
        return [
            cell(f"{zip_code:05}", valuetype="float", value=zip_code),
            cell(f"{amount:,.1f}", valuetype="float", value=amount),
            cell(due, valuetype="date", datevalue=due),
            cell(f"{hours}:00:00", valuetype="time", timevalue=f"PT{hours}H00M00S"),
            TableCell(numbercolumnsrepeated=16000),
        ]

    name = TableCell(valuetype="string", numberrowsspanned=2)
    note = Annotation()
    note.addElement(P(text="A note"))
    name.addElement(note)
    words = P(text="Zo\u00eb")
    words.addElement(S(c=2))
    words.addText("& Bo")
    name.addElement(words)

    book = OpenDocumentSpreadsheet()
    notes = Table(name="Notes")
    notes.addElement(row(cell("Read me", valuetype="string")))
    sheet = Table(name="Items")
    sheet.addElement(row(*[cell(text, valuetype="string") for text in HEADER]))
    sheet.addElement(row(name, *values(501, 1234.56, "2031-01-02", 36)))
    sheet.addElement(row(CoveredTableCell(), *values(98101, -7, "2031-12-25", 6)))
    sheet.addElement(row(TableCell(numbercolumnsrepeated=16384), numberrowsrepeated=1048000))
    book.spreadsheet.addElement(notes)
    book.spreadsheet.addElement(sheet)
    book.save(str(FOLDER / "items.ods"))


write_xls()
write_ods()
