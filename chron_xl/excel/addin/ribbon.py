"""The chron_xl tab."""

from xml.etree.ElementTree import Element, SubElement, tostring

from chron_xl.actions.tools import TEMPLATE_PREFIX, TOOLS
from chron_xl.excel.buttons.registry import buttons

PART = "customUI/customUI14.xml"
RELATIONSHIP = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"

_TEMPLATES = "templates"
_GROUPS = {
    "Forecast": {
        "forecast_selection": "ChartTrendline",
        "backtest": "ChartErrorBars",
        _TEMPLATES: "FileNew",
    },
    "Plan": {
        "new_plan": "TableInsert",
        "import_data": "ImportTextFile",
        "refit_all": "RefreshAll",
        "refit_selected": "Refresh",
        "update": "CalculateNow",
        "check_data": "DataValidation",
        "export_forecasts": "ExportTextFile",
    },
    "Share": {"export_values": "FileSaveAs", "repair_links": "HyperlinkInsert"},
    "Support": {"explain_error": "ErrorChecking", "self_test": "AcceptInvitation", "help": "Help"},
}
"""The controls of each group, with the names of Office's own icons."""


def ribbon_xml() -> bytes:
    """The part that declares the tab."""
    root = Element("customUI", xmlns="http://schemas.microsoft.com/office/2009/07/customui")
    tabs = SubElement(SubElement(root, "ribbon"), "tabs")
    tab = SubElement(tabs, "tab", id="chron_xl", label="chron_xl")
    for label, icons in _GROUPS.items():
        group = SubElement(tab, "group", id=f"group_{label.lower()}", label=label)
        for name, icon in icons.items():
            control = _templates_menu(group) if name == _TEMPLATES else _button(group, name)
            control.attrib.update(size="large", imageMso=icon)
    xml: bytes = tostring(root, "utf-8", xml_declaration=True)
    return xml


def _button(parent: Element, name: str) -> Element:
    button = buttons()[name]
    texts = _texts(button.label, button.tip)
    return SubElement(parent, "button", texts, id=name, onAction="ChronButton")


def _templates_menu(group: Element) -> Element:
    menu = SubElement(group, "menu", _texts(*TOOLS[_TEMPLATES]), id=_TEMPLATES)
    for name in buttons():
        if name.startswith(TEMPLATE_PREFIX):
            _button(menu, name)
    return menu


def _texts(label: str, tip: str) -> dict[str, str]:
    return {"label": label, "screentip": label, "supertip": tip}
