"""A display of our own, with a keyboard and a mouse."""

import os
import shutil
import subprocess

from tests.support import unavailable


class Screen:
    def __init__(self, *options):
        if not (shutil.which("Xvfb") and shutil.which("xdotool")):
            unavailable("these tests need a display: install xvfb, xdotool and fonts-dejavu-core")
        # With -displayfd, Xvfb takes a free number and prints it once it is ready.
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
        self._server = subprocess.Popen([*command, "-noreset", *options], stdout=subprocess.PIPE)
        display = f":{int(self._server.stdout.readline())}"
        self.variables = {"DISPLAY": display, "SAL_USE_VCLPLUGIN": "gen"}

    def do(self, *words):
        """Run xdotool, which returns once the display has taken the keys or the clicks."""
        subprocess.run(["xdotool", *map(str, words)], env=os.environ | self.variables, check=True)

    def close(self):
        self._server.terminate()
        self._server.communicate()
