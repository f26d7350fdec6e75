"""Asking the user a `chron_xl.actions.contract.Question`. The answer is None if they cancel."""

from __future__ import annotations

from typing import Any

from . import Uno, api
from .window import TITLE

_ACCEPTED, _YES = 1, 2
_YES_NO = 3
_OK, _CANCEL = 1, 2
"""Of com.sun.star.awt.PushButtonType."""
_OPEN, _SAVE = 0, 10
"""Of com.sun.star.ui.dialogs.TemplateDescription. The second adds the file's ending by itself."""
_MOVE = 3
"""Of com.sun.star.awt.PosSize."""
_WIDTH, _GAP, _LINE, _CHARACTERS = 280, 7, 9, 68
"""A dialog's unit is about a quarter of a character's width, and an eighth of its height."""


def ask(document: Uno, question: dict[str, Any]) -> str | None:
    kind = question["kind"]
    return {"confirm": _confirm, "choose": _choose}.get(kind, _file)(document, question)


def _window(document: Uno) -> Uno:
    return document.getCurrentController().getFrame().getContainerWindow()


def _confirm(document: Uno, question: dict[str, Any]) -> str | None:
    window, kind = _window(document), api.enum("awt.MessageBoxType", "QUERYBOX")
    box = window.getToolkit().createMessageBox(window, kind, _YES_NO, TITLE, question["text"])
    return "yes" if box.execute() == _YES else None


def _file(document: Uno, question: dict[str, Any]) -> str | None:
    picker = api.service("ui.dialogs.FilePicker")
    template = _OPEN if question["kind"] == "open" else _SAVE
    api.uno().invoke(picker, "initialize", ((api.uno().Any("short", template),),))
    picker.setTitle(question["text"])
    if patterns := ";".join(f"*{ending}" for ending in question["options"]):
        label = ", ".join(question["options"])
        picker.appendFilter(label, patterns)
        picker.setCurrentFilter(label)
    if question["kind"] == "open":
        picker.appendFilter("All files", "*.*")
    if document.getURL().startswith("file:"):
        picker.setDisplayDirectory(document.getURL().rpartition("/")[0])
    if question["name"]:
        picker.setDefaultName(question["name"])
    return api.file_name(picker.getSelectedFiles()[0]) if picker.execute() == _ACCEPTED else None


def _choose(document: Uno, question: dict[str, Any]) -> str | None:
    model = api.service("awt.UnoControlDialogModel")

    def add(kind: str, name: str, left: int, top: int, width: int, height: int, **more: Any) -> int:
        control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        place = {"PositionX": left, "PositionY": top, "Width": width, "Height": height}
        for key, value in {**place, **more}.items():
            setattr(control, key, value)
        model.insertByName(name, control)
        return top + height + _GAP

    text, options, inner = question["text"], question["options"], _WIDTH - 2 * _GAP
    lines = sum(len(line) // _CHARACTERS + 1 for line in text.split("\n"))
    top = add(
        "FixedText",
        "text",
        _GAP,
        _GAP,
        inner,
        _LINE * lines,
        Label=text,
        MultiLine=True,
        NoLabel=True,
    )
    top = add("ListBox", "options", _GAP, top, inner, _LINE * (len(options) + 1))
    add(
        "Button",
        "ok",
        _WIDTH - 114,
        top,
        50,
        14,
        Label="OK",
        PushButtonType=_OK,
        DefaultButton=True,
    )
    top = add("Button", "cancel", _WIDTH - 57, top, 50, 14, Label="Cancel", PushButtonType=_CANCEL)
    model.Title, model.Width, model.Height = TITLE, _WIDTH, top
    dialog, window = api.service("awt.UnoControlDialog"), _window(document)
    dialog.setModel(model)
    dialog.setVisible(False)
    dialog.createPeer(window.getToolkit(), window)
    outer, own = window.getPosSize(), dialog.getPosSize()
    dialog.setPosSize((outer.Width - own.Width) // 2, (outer.Height - own.Height) // 2, 0, 0, _MOVE)
    try:
        choices = dialog.getControl("options")
        choices.addItems(tuple(options), 0)
        choices.selectItemPos(0, True)
        return options[choices.getSelectedItemPos()] if dialog.execute() == _ACCEPTED else None
    finally:
        dialog.dispose()
