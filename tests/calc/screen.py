"""A display of our own, with a keyboard and a mouse."""

import itertools
import os
import re
import shutil
import subprocess
import time

from tests.calc.session import PATIENCE
from tests.support import unavailable

BOX = "chron_xl"


class Screen:
    def __init__(self, *options):
        if not (shutil.which("Xvfb") and shutil.which("xdotool")):
            unavailable("these tests need a display: install xvfb, xdotool and fonts-dejavu-core")
        # With -displayfd, Xvfb takes a free number and prints it once it is ready.
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
        command += ["-noreset", "-r", *options]  # no key repeats, however late its release comes
        self._server = subprocess.Popen(command, stdout=subprocess.PIPE)
        display = f":{int(self._server.stdout.readline())}"
        self.variables = {"DISPLAY": display, "SAL_USE_VCLPLUGIN": "gen"}
        self.aside = itertools.cycle((-15, 15))

    def do(self, *words):
        """Run xdotool, which returns once the display has taken the keys or the clicks."""
        subprocess.run(["xdotool", *map(str, words)], env=os.environ | self.variables, check=True)

    def close(self):
        self._server.terminate()
        self._server.communicate()


def until(look):
    """The first true value of `look()`. Nothing here waits for a set time, so load does no harm."""
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline, "Calc never showed it"
        time.sleep(0.1)
    return found


class User:
    """Works the dialogs that `sight.py` sees, by keyboard, and the cells by mouse."""

    def __init__(self, calc, screen):
        self.calc, self.do, self._aside = calc, screen.do, screen.aside

    def focus(self, title, kind, name):
        """A dialog moves as it fills, so a click could miss. The keyboard cannot."""
        until(lambda: self.calc.focus(title, kind, name))

    def press(self, title, button):
        self.focus(title, "button", button)
        self.do("key", "space")

    def type(self, text):
        """A busy Calc takes a doubled letter for a key held down, unless Shift comes between."""
        for part in re.split(r"(?<=(.))(?=\1)", text)[::2]:
            self.do("key", "shift", "type", "--delay", 0, part)

    def fill(self, title, name, text):
        self.focus(title, "field", name)
        self.do("key", "ctrl+a")
        self.type(text)
        until(lambda: self.calc.field_text(title, name) == text)

    def close(self, title, button="OK"):
        self.press(title, button)
        until(lambda: title not in self.calc.dialogs())

    def answer(self, button="OK", downs=0):
        """End one of our own boxes, after moving down its list. Gives what it said."""
        said = until(lambda: self.calc.focus(BOX, "button", button) and self.calc.dialog_text(BOX))
        if downs:
            self.focus(BOX, "list", "")
            self.do("key", *["Down"] * downs, "Return")
        else:
            self.press(BOX, button)
        until(lambda: self.calc.dialog_text(BOX) != said)
        return said

    def click_cell(self, address):
        """Each click is aside from the last, which Calc could take with it for a double one."""
        x, y = self.calc.point(address)
        self.do("mousemove", x + next(self._aside), y, "click", 1)
        until(lambda: self.calc.selection() == address)
