"""LibreOffice's module `uno`. It is imported when first used, since only LibreOffice has it."""

from __future__ import annotations

import importlib
from typing import Any

from . import Uno

_ROOT = "com.sun.star."


def uno() -> Any:
    return importlib.import_module("uno")


def service(name: str) -> Uno:
    return uno().getComponentContext().ServiceManager.createInstance(_ROOT + name)


def dispatch(frame: Uno, command: str) -> None:
    service("frame.DispatchHelper").executeDispatch(frame, command, "_self", 0, ())


def struct(name: str, *fields: Any, **named: Any) -> Uno:
    return uno().createUnoStruct(_ROOT + name, *fields, **named)


def enum(name: str, value: str) -> Uno:
    return uno().Enum(_ROOT + name, value)


def file_name(url: str) -> str:
    """The path of a file, or else the address as it is."""
    return str(uno().fileUrlToSystemPath(url)) if url.startswith("file:") else url
