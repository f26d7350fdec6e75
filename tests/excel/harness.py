"""The VBA of a built add-in, run by pyOpenVBA's interpreter against xlwings' real CallUDF.

Only the functions of DLLs are replaced, and the members of Excel in stand_ins.py.
"""

import datetime as dt
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._engine_book import ERROR_NUMBERS
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, member, method

from chron_xl import CellError
from chron_xl.cells.dates import to_serial
from tests.excel import stand_ins  # noqa: F401
from tests.excel.com import E_FAIL, Server

DECLARED = re.compile(r"(?m)^Private Declare PtrSafe Function (\w+) Lib \S+ \((.*)\) (As \w+)")
ACTIVATE = """
Private Function XLPyDLLActivateAuto(result As Variant, ByVal commandLine As String, ByVal mode)
    XLPyDLLActivateAuto = CreateObject("dll").Activate(commandLine)
    If XLPyDLLActivateAuto = 0 Then Set result = CreateObject("python") Else result = "It exited."
End Function
"""
ERROR_TEXTS = {number: text for text, number in ERROR_NUMBERS.items()}
XL_INTERRUPT = 1
WARNING, NEWS = 48, 64
OK, CANCEL, YES, NO = (vba.VBAInt(number, "Integer") for number in (1, 2, 6, 7))


class Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, name):
        self.name = name

    @member
    def ID(self):
        return self.name


class Dll(VBAObject):
    def __init__(self):
        self.present = self.starts = True
        self.loaded, self.commands = [], []

    @method
    def LoadLibraryA(self, path):
        self.loaded.append(path)
        return vba.VBAInt(int(self.present), "Long")

    @method
    def Activate(self, command):
        self.commands.append(command)
        return vba.VBAInt(0 if self.starts else E_FAIL, "Long")


class Desktop(VBAObject):
    """Windows' windows. Each is a class, a parent, a thread and whether it shows, from handle 1."""

    def __init__(self):
        self.windows = []

    def open_dialog(self, boxes, scroll_bars, thread=1, visible=True):
        self.windows.append(("bosa_sdm_XL9", 0, thread, visible))
        children = ["EDTBX"] * boxes + ["ScrollBar"] * scroll_bars
        self.windows += [(kind, len(self.windows), thread, visible) for kind in children]

    @method
    def FindWindowExA(self, parent, after, kind, title):
        later = list(enumerate(self.windows, 1))[after:]
        return vba.VBAInt(next((n for n, one in later if one[:2] == (kind, parent)), 0), "Long")

    @method
    def GetWindowThreadProcessId(self, handle, process):
        return vba.VBAInt(self.windows[handle - 1][2], "Long")

    @method
    def IsWindowVisible(self, handle):
        return vba.VBAInt(int(self.windows[handle - 1][3]), "Long")

    @method
    def SleepEx(self, milliseconds, alertable):
        return vba.VBAInt(0, "Long")

    @method
    def GetCurrentThreadId(self):
        return vba.VBAInt(1, "Long")


class Excel:
    """Excel with the add-in loaded and one empty workbook open."""

    def __init__(self, addin, dll=None, server=None):
        self.addin = addin
        self.app = ExcelApplication()
        self.application = self.app.application
        self.application.harness = self
        self.dll, self.server, self.desktop = dll or Dll(), server or Server(), Desktop()
        self.cancel_key, self.shown, self.protected_windows = None, [], 0
        self.caller = vba.VBAErrorValue(2023)  # what Application.Caller gives outside a cell
        self.meanwhile = lambda: None  # what the user does at each DoEvents
        self.editing = False
        self.picked, self.file_dialogs = [], []
        objects = {"dll": self.dll, "python": self.server, "desktop": self.desktop}
        self.app.interpreter.host.create = objects.get
        self.app.interpreter.harness = self
        self.application._this_workbook = self.app.open_workbook(addin)
        for name, source in vba_modules(addin).items():
            self.load(name, source)
        self.app.add_workbook()

    def load(self, name, source):
        source = re.sub(r"(?m)^Attribute .*\n", "", source).replace("LongPtr", "Long")
        declared = {found[0]: found for found in DECLARED.findall(source)}
        source = DECLARED.sub("", source) + "".join(_stub(*found) for found in declared.values())
        if name == "ThisWorkbook":  # the interpreter raises no events of the application
            name, source = (
                "Events",
                source.replace("WithEvents ", "").replace("Private ", "Public "),
            )
        self.app.add_module(source, name=name)

    def open(self, path):
        book = self.app.open_workbook(path)
        self.raise_open_event()
        return book

    def raise_open_event(self):
        self.app.run("running_WorkbookOpen", self.app.workbook)

    @property
    def path(self):
        """The file of the active workbook."""
        return Path(self.app.workbook.vba_get("FullName"))

    def press(self, name, *answers):
        """Press a button and answer its dialogs; gives the message that it ends with, if any."""
        before, self.app.dialogs[:] = self.settings(), []
        self.app.interpreter.answers[:] = answers
        self.click(name)
        assert self.settings() == before and self.cancel_key == XL_INTERRUPT
        assert not self.app.interpreter.answers
        told = [text for kind, text, _, style in self.app.dialogs if style in (WARNING, NEWS)]
        assert len(told) <= 1 and all(len(text) < 1024 for _, text, *_ in self.app.dialogs)
        return "".join(told)

    def click(self, name):
        """Run the callback that the ribbon names for a button."""
        with zipfile.ZipFile(self.addin) as package:
            ribbon = ElementTree.fromstring(package.read("customUI/customUI14.xml"))
        self.app.run(ribbon.find(f".//{{*}}button[@id='{name}']").get("onAction"), Control(name))

    def settings(self):
        names = "Calculation", "ScreenUpdating", "EnableEvents", "DisplayAlerts", "StatusBar"
        return [self.application.vba_get(name) for name in names]

    def select(self, address, sheet=None):
        cells = self.range(address, sheet)
        cells.sheet.vba_get("Activate")
        cells.vba_get("Select")

    def range(self, address, sheet=None):
        book = self.app.workbook
        return (book.sheet_named(sheet) if sheet else book.active_sheet).vba_get("Range", [address])

    def put(self, address, cells, sheet=None):
        """Write a column (a flat list) or a list of rows from `address`; gives their address."""
        rows = [row if isinstance(row, list | tuple) else [row] for row in cells]
        items = [self._typed(cell) for column in zip(*rows, strict=True) for cell in column]
        target = self.range(address, sheet).vba_get("Resize", [len(rows), len(rows[0])])
        target.vba_set("Value2", vba.VBAArray([(1, len(rows)), (1, len(rows[0]))], items=items))
        return target.vba_get("Address")

    def get(self, address, sheet=None):
        return grid(self.range(address, sheet).vba_get("Value2"))

    def formula(self, text, at="BA1"):
        """Type a formula, and give the cells that it spills."""
        cell = self.range(at)
        cell.vba_set("Formula2", text)
        spill = cell.vba_get("SpillingToRange") if cell.vba_get("HasSpill") else cell
        return grid(spill.vba_get("Value2"))

    def _typed(self, cell):
        if isinstance(cell, CellError):
            return vba.VBAErrorValue(ERROR_NUMBERS[cell.value])
        if isinstance(cell, dt.date):
            return to_serial(cell, self.app.workbook.vba_get("Date1904"))
        if isinstance(cell, str):
            return f"'{cell}"
        return vba.EMPTY if cell is None else cell if isinstance(cell, bool) else float(cell)


def _stub(name, parameters, result):
    """A VBA function in place of a declared one."""
    if name == "XLPyDLLActivateAuto":
        return ACTIVATE
    owner = "dll" if name == "LoadLibraryA" else "desktop"
    passed = ", ".join(re.findall(r"(\w+) As", parameters))
    return (
        f"Private Function {name}({parameters}) {result}\n"
        f'{name} = CreateObject("{owner}").{name}({passed})\nEnd Function\n'
    )


def vba_modules(addin):
    with ExcelFile(addin) as file:
        return file.vba_modules()


def grid(value):
    """A VBA value as a list of rows, with errors as `call` gives them."""
    if not isinstance(value, vba.VBAArray):
        return [[_cell(value)]]
    height = 1 if value.dimensions == 1 else value.bounds[0][1] - value.bounds[0][0] + 1
    return [list(map(_cell, value.items[row::height])) for row in range(height)]


def stored(rows, date1904=False):
    """A result of `call` as a workbook stores it."""
    return [[to_serial(c, date1904) if isinstance(c, dt.date) else c for c in row] for row in rows]


def _cell(value):
    if isinstance(value, vba.VBAErrorValue):
        text = ERROR_TEXTS[value.number]
        return CellError(text) if text in ("#N/A", "#VALUE!", "#NUM!") else text
    return None if value is vba.EMPTY else value
