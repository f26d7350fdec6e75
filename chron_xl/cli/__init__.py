"""The `chron-xl` command. Each module of this package adds its commands to `app`."""

import importlib
import io
import pkgutil
import sys

import typer

from chron_xl.cli import startup
from chron_xl.cli.app import app, tell
from chron_xl.core.errors import ChronError


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and turn a failure that the user can mend into one line and status 1."""
    words = arguments or sys.argv[1:] or ["--help"]
    if arguments is None:
        startup.tune_process()
        if {"--help", "--version"}.isdisjoint(words):
            startup.load_numpy()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some letters
    every = (module.name for module in pkgutil.iter_modules(__path__))
    # typer prepares each command that it is given, and a plan's are those that are waited for.
    for name in ["plan"] if words[0] in ("refit", "import") else every:
        importlib.import_module(f"{__name__}.{name}")
    try:
        status = app(words, prog_name="chron-xl", standalone_mode=False)
        if status:
            sys.exit(status)
    except typer.TyperException as error:
        tell(f"error: {error.format_message().rstrip('.')}. See chron-xl --help.")
        sys.exit(2)
    except ChronError as error:
        tell(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        tell(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        sys.exit(1)
