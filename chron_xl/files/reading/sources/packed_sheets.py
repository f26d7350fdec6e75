"""A look at the XML of an xlsx or ods file, for what calamine would find too late or not say.

calamine fills the whole rectangle around a sheet's values: two cells far apart take gigabytes.
"""

import re
import zipfile

from chron_xl.cells.addresses import column_number
from chron_xl.files import archive
from chron_xl.files.reading.limits import check_cells
from chron_xl.files.reading.notes import Notes

_NO_RESULT = re.compile(rb"</f>(?:</c>|<v ?/>|<v>0?</v>)")
"""How libraries that write workbooks leave a formula."""
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,7})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
_REPEATED_ROWS = re.compile(rb'number-rows-repeated="(\d{1,12})"')
_REPEATED_CELLS = re.compile(
    rb'number-columns-repeated="(\d{1,12})"[^<>]*>(?!</table:table-row|<table:table-column)'
)
_TOLERATED = 30_000_000
"""Cells. A smaller sheet is refused only if it is read."""


def check_packed_sheets(opened: zipfile.ZipFile, name: str, notes: Notes) -> None:
    """Refuse false sizes and vast sheets, and point out formulas that have no results."""
    formulas = uncalculated = 0
    for part in opened.infolist():
        xml = archive.read_part(opened, part, name)
        if part.filename == "content.xml":
            for table in xml.split(b"<table:table "):
                _check(*_ods_extent(table))
        elif "worksheets/" in part.filename:
            _check(*_xlsx_extent(xml))
            if found := xml.count(b"</f>"):
                formulas += found
                uncalculated += len(_NO_RESULT.findall(xml))
    if formulas and uncalculated == formulas:
        notes.add(
            "The formulas seem to be saved without their results, and are read as 0 or blank. "
            "Open the workbook in Excel or Calc and save it."
        )


def _check(height: int, width: int) -> None:
    if height * width > _TOLERATED:
        check_cells(height, width)


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    """The declared size, if it is modest and the last row agrees; or else that of the values."""
    declared = _DIMENSION.search(xml, 0, 4000)
    if declared and xml.startswith(b'<row r="%s"' % declared[2], max(xml.rfind(b"<row "), 0)):
        height, width = int(declared[2]), column_number(declared[1].decode()) + 1
        if height * width <= _TOLERATED:
            return height, width
    last_rows = {cell[1]: cell[2] for cell in _FILLED_CELL.finditer(xml)}
    height = max(map(int, last_rows.values()), default=0)
    return height, max((column_number(name.decode()) + 1 for name in last_rows), default=0)


def _ods_extent(table: bytes) -> tuple[int, int]:
    """At least how far a table's values reach, once its repeated rows and cells are written out."""
    filled = table[max(table.find(b"<table:table-row"), 0) : table.rfind(b"office:value-type") + 1]
    rows = filled.count(b"<table:table-row") + sum(map(int, _REPEATED_ROWS.findall(filled)))
    return rows, max(map(int, _REPEATED_CELLS.findall(filled)), default=1)
