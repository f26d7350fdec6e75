"""Works a running Calc as a user would. Run by a Python that has UNO; see `session.py`.

Each line of input names a method of `Driver` and its arguments; each line of output is its result.
"""

import contextlib
import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from sight import Sight

FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8"}
AS_FILE_OPEN = 2  # UpdateDocMode.ACCORDING_TO_CONFIG
EVERYTHING = 1023  # of CellFlags
NA = 0x7FFF
ERRORS = {NA: "#N/A", 503: "#NUM!", 519: "#VALUE!", 525: "#NAME?", 532: "#DIV/0!"}


def properties(**given):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in given.items())


class Driver(Sight):
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        self.context = self._document = self._scrap = None
        while self.context is None:
            try:
                self.context = resolver.resolve(
                    f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext"
                )
            except NoConnectException:
                time.sleep(0.1)
        self.desktop = self._service("frame.Desktop")

    @property
    def document(self):
        """A new one is opened only when needed, since many tests start by opening a file."""
        if self._document is None:
            self.open()
        return self._document

    def start_again(self):
        self._document = None

    def empty_sheet(self):
        """Quicker than a new document, for tests that change nothing but cells."""
        if self._scrap is None:
            self.open()
            self._scrap = self._document
        self._document = self._scrap
        self._scrap.Sheets[0].clearContents(EVERYTHING)

    def _service(self, name):
        return self.context.ServiceManager.createInstance(f"com.sun.star.{name}")

    def _cells(self, address):
        """A1:B2 on the first sheet, or Sheet!A1:B2."""
        sheet, _, cells = address.rpartition("!")
        return self.document.Sheets[sheet or 0].getCellRangeByName(cells)

    def _settle(self):
        self._service("awt.Toolkit").processEventsToIdle()

    def open(self, path=None, read_only=False):
        """Close what is open, then open that file, or a new document."""
        for document in list(self.desktop.Components):
            document.close(True)
        url = uno.systemPathToFileUrl(path) if path else "private:factory/scalc"
        options = properties(UpdateDocMode=AS_FILE_OPEN, **{"ReadOnly": True} if read_only else {})
        self._scrap = None
        self._document = self.desktop.loadComponentFromURL(url, "_blank", 0, options)
        self._settle()

    def open_files(self):
        return [uno.fileUrlToSystemPath(d.URL) for d in self.desktop.Components if d.URL]

    def sheet_names(self):
        return self.document.Sheets.ElementNames

    def remove_sheet(self, name):
        self.document.Sheets.removeByName(name)
        self._settle()

    def save(self, path=None, copy=False, password=None):
        if path is None:
            self.document.store()
        else:
            store = self.document.storeToURL if copy else self.document.storeAsURL
            options = {"FilterName": FILTERS[path.split(".")[-1]]}
            options.update({"Password": password} if password else {})
            store(uno.systemPathToFileUrl(path), properties(**options))
        self._settle()

    def write(self, address, rows):
        """Values from that cell on. None is a blank, and a text that starts with = a formula."""
        corner = self._cells(address)
        sheet, left, top = corner.Spreadsheet, corner.CellAddress.Column, corner.CellAddress.Row
        cells = sheet.getCellRangeByPosition(
            left, top, left + len(rows[0]) - 1, top + len(rows) - 1
        )
        cells.setDataArray([["" if cell is None else cell for cell in row] for row in rows])
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                if str(cell).startswith("="):
                    cells.getCellByPosition(j, i).Formula = cell
        self._settle()

    def read(self, address):
        """The rows of a range, or of a whole sheet ("Name!"). An error is {"error": its text}."""
        if address.endswith("!"):
            cells = self.document.Sheets[address[:-1]].createCursor()
            cells.gotoEndOfUsedArea(False)
            end = cells.RangeAddress
            cells = cells.Spreadsheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)
        else:
            cells = self._cells(address)
        rows = [list(row) for row in cells.getDataArray()]
        if not any(None in row for row in rows):
            return rows
        # Asking cell by cell is slow, and nearly every error is #N/A.
        is_na = self._service("sheet.FunctionAccess").callFunction("ISNA", (cells,))
        for i, row in enumerate(rows):
            for j in (j for j, cell in enumerate(row) if cell is None):
                code = NA if is_na[i][j] else cells.getCellByPosition(j, i).getError()
                row[j] = {"error": ERRORS.get(code, f"Err:{code}")}
        return rows

    def result(self, address):
        """The rows of the array formula that holds this cell, or else the cell alone."""
        cell = self._cells(address)
        cursor = cell.Spreadsheet.createCursorByRange(cell)
        cursor.collapseToCurrentArray()
        return self.read(cursor.AbsoluteName.replace("$", "").replace("'", "").replace(".", "!"))

    def select(self, address):
        self.document.CurrentController.select(self._cells(address))

    def go_to(self, address):
        """As a click does: unlike `select`, it marks nothing."""
        self.command(".uno:Deselect")
        self.command(".uno:GoToCell", {"ToPoint": address})

    def type(self, address, text, array=False):
        """Type in a selection, and press Enter or Ctrl+Shift+Enter."""
        self.select(address)
        if array:
            self.command(".uno:InsertMatrix", {"Formula": text})
        else:
            self.command(".uno:EnterString", {"StringName": text})

    def command(self, url, arguments=None):
        frame = self.document.CurrentController.Frame
        helper = self._service("frame.DispatchHelper")
        helper.executeDispatch(frame, url, "_self", 0, properties(**arguments or {}))
        self._settle()

    def menu(self):
        """The commands of the chron_xl menu, by label, as LibreOffice has registered them."""
        path = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"
        menus = self._service("configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", properties(nodepath=path)
        )
        (items,) = (menus[name].Submenu for name in menus if menus[name].Title == "chron_xl")

        def commands(items):
            for item in (items[name] for name in sorted(items)):
                if item.Submenu.hasElements():
                    yield from commands(item.Submenu)
                elif item.Title:
                    yield item.Title, item.URL

        return dict(commands(items))

    def click(self, label):
        self.command(self.menu()[label])

    def wizard(self):
        """Name, description, and each argument's name and help, for every function of Calc."""
        functions = []
        for entry in self._service("sheet.FunctionDescriptions"):
            given = {item.Name: item.Value for item in entry}
            arguments = [[a.Name, a.Description] for a in given["Arguments"] or ()]
            functions.append([given["Name"], given["Description"], arguments])
        return functions

    def get(self, address, name):
        """A property of some cells, or (with no address) of the document."""
        return getattr(self._cells(address) if address else self.document, name)

    def set(self, address, name, value):
        setattr(self._cells(address) if address else self.document, name, value)

    def count_dates_from(self, year, month, day):
        self.document.NullDate = uno.createUnoStruct("com.sun.star.util.Date", day, month, year)

    def state(self):
        return {
            "modified": self.document.isModified(),
            "undo": list(self.document.UndoManager.AllUndoActionTitles),
            "warning": self.document.CurrentController.hasInfobar("chron_xl"),
            "link warning": self.document.CurrentController.hasInfobar("enablecontent"),
            "protected": [sheet.Name for sheet in self.document.Sheets if sheet.isProtected()],
        }

    def selection(self):
        return self.document.CurrentSelection.AbsoluteName.rpartition(".")[2].replace("$", "")

    def call(self, address, method, *arguments):
        """A method of some cells, or (with no address) of the document."""
        getattr(self._cells(address) if address else self.document, method)(*arguments)
        self._settle()

    def switch_to(self, path):
        url = uno.systemPathToFileUrl(path)
        (self._document,) = (
            document for document in self.desktop.Components if url == document.URL
        )

    def filter(self, sheet, column, text):
        """Show only the rows with that text, through the sheet's AutoFilter."""
        index = self.document.Sheets[sheet].RangeAddress.Sheet
        cells = (
            self.document.getPropertyValue("UnnamedDatabaseRanges").getByTable(index).ReferredCells
        )
        field = uno.createUnoStruct("com.sun.star.sheet.TableFilterField")
        field.Field, field.StringValue = column, text
        field.Operator = uno.Enum("com.sun.star.sheet.FilterOperator", "EQUAL")
        descriptor = cells.createFilterDescriptor(True)
        descriptor.ContainsHeader = True
        descriptor.setFilterFields((field,))
        cells.filter(descriptor)

    def visible_rows(self, address):
        return sum(part.Rows.Count for part in self._cells(address).queryVisibleCells())

    def comment(self, address, text=None):
        """A cell's comment, after giving it that one."""
        cell = self._cells(address)
        if text:
            cell.Spreadsheet.Annotations.insertNew(cell.CellAddress, text)
        return cell.Annotation.String

    def protect(self, sheet, password="", unlocked=None):
        if unlocked:
            self._cells(unlocked).CellProtection = uno.createUnoStruct(
                "com.sun.star.util.CellProtection"
            )
        self.document.Sheets[sheet].protect(password)

    def unprotect(self, sheet, password):
        self.document.Sheets[sheet].unprotect(password)

    def add_macro(self, code):
        libraries = self.document.BasicLibraries
        if not libraries.hasByName("Standard"):
            libraries.createLibrary("Standard")
        libraries.getByName("Standard").insertByName("Module1", code)

    def quit(self):
        with contextlib.suppress(Exception):  # the connection goes down with it
            for document in list(self.desktop.Components):
                document.close(True)
            self.desktop.terminate()


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        method, arguments, named = json.loads(line)
        try:
            reply = {"result": getattr(driver, method)(*arguments, **named)}
        except Exception:
            reply = {"traceback": traceback.format_exc()}
        print(json.dumps(reply), flush=True)
