"""Import paths of earlier releases, which lead to where their names now are.

A module that has moved is the same module under both paths. One that was split, or whose path is
now a package, looks for a name that it lacks in each of its heirs in turn.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

MOVED = {
    "cells.date_text": "cells.dates.text",
    "core.airline": "core.airline.model",
    "core.airline_chains": "core.airline.chains",
    "core.airline_likelihood": "core.airline.likelihood",
    "core.airline_noise": "core.airline.noise",
    "core.alerts": "core.checks.alerts",
    "core.auto": "core.auto.model",
    "core.autocorrelation": "core.checks.autocorrelation",
    "core.backtest": "core.checks.backtest",
    "core.buys_ballot": "core.buys_ballot.model",
    "core.buys_ballot_paths": "core.buys_ballot.paths",
    "core.buys_ballot_terms": "core.buys_ballot.terms",
    "core.calendar_effects": "core.drivers.calendar_effects",
    "core.ceren": "core.ceren.model",
    "core.climate": "core.drivers.climate",
    "core.damped_smoothing": "core.auto.damped_smoothing",
    "core.decomposition": "core.seasons.decomposition",
    "core.elasticity": "core.elasticity.model",
    "core.fleet": "core.ceren.fleet",
    "core.harmonics": "core.seasons.harmonics",
    "core.holt_winters": "core.holt_winters.model",
    "core.holt_winters_recursion": "core.holt_winters.recursion",
    "core.holt_winters_search": "core.holt_winters.search",
    "core.impulse_response": "core.checks.impulse_response",
    "core.innovations": "core.numerics.innovations",
    "core.last_change": "core.checks.last_change",
    "core.morlat": "core.morlat.model",
    "core.morlat_annual": "core.morlat.annual_totals",
    "core.morlat_break": "core.morlat.breaks",
    "core.morlat_filter": "core.morlat.filtering",
    "core.morlat_paths": "core.morlat.paths",
    "core.moving_average": "core.seasons.moving_average",
    "core.newton": "core.numerics.newton",
    "core.outliers": "core.checks.outliers",
    "core.period": "core.seasons.period",
    "core.periodogram": "core.seasons.periodogram",
    "core.power": "core.numerics.power",
    "core.quasi_newton": "core.numerics.quasi_newton",
    "core.regression": "core.numerics.regression",
    "core.regression_residuals": "core.checks.regression_residuals",
    "core.resample": "cells.calendar.resample",
    "core.seasonal_profile": "core.auto.seasonal_profile",
    "core.seasonal_table": "core.seasons.table",
    "core.seasonal_tests": "core.seasons.tests",
    "core.significance": "core.numerics.significance",
    "core.smoothing": "core.smoothing.model",
    "core.theta": "core.auto.theta",
    "core.totals": "core.weather.totals",
    "core.weather": "core.weather.model",
    "core.weather_design": "core.weather.design",
    "core.weather_input": "core.weather.inputs",
    "core.weather_seasons": "core.weather.seasons",
    "core.weekdays": "core.auto.weekdays",
    "excel.addin": "excel.addin.package",
    "excel.buttons": "excel.buttons.registry",
    "excel.conversation": "excel.buttons.conversation",
    "excel.doctor": "excel.setup.doctor",
    "excel.help_page": "manual",
    "excel.host": "excel.buttons.host",
    "excel.install": "excel.setup.install",
    "excel.modules": "excel.addin.modules",
    "excel.probe": "excel.setup.probe",
    "excel.ribbon": "excel.addin.ribbon",
    "excel.self_test": "excel.buttons.self_test",
    "excel.settings": "excel.setup.settings",
    "files.reading.assembly": "files.reading.series.assembly",
    "files.reading.body": "files.reading.tables.body",
    "files.reading.columns": "files.reading.tables.columns",
    "files.reading.date_cells": "files.reading.dates.cells",
    "files.reading.date_numbers": "cells.dates.numbers",
    "files.reading.date_order": "cells.dates.order",
    "files.reading.date_parts": "files.reading.dates.parts",
    "files.reading.decoding": "files.reading.sources.decoding",
    "files.reading.delimited": "files.reading.sources.delimited",
    "files.reading.fields": "files.reading.tables.fields",
    "files.reading.headings": "files.reading.tables.headings",
    "files.reading.keys": "files.reading.tables.keys",
    "files.reading.markup": "files.reading.sources.markup",
    "files.reading.packed_sheets": "files.reading.sources.packed_sheets",
    "files.reading.pieces": "files.reading.tables.pieces",
    "files.reading.reshaping": "files.reading.tables.reshaping",
    "files.reading.season_row": "files.reading.tables.season_row",
    "files.reading.sheet_choice": "files.reading.tables.sheet_choice",
    "files.reading.sources": "files.reading.sources.sheets",
    "files.reading.stamps": "files.reading.dates.stamps cells.dates.stamps",
    "files.reading.tables": "files.reading.tables.finding",
    "files.reading.time_axis": "files.reading.dates.time_axis",
    "files.reading.timeline": "files.reading.series.timeline",
    "files.reading.totals": "files.reading.series.totals",
    "files.reading.undated": "files.reading.tables.undated",
    "files.reading.zones": "cells.dates.zones",
    "functions.airline": "functions.forecasting.airline",
    "functions.auto_forecast": "functions.forecasting.auto_forecast",
    "functions.autocorrelation": "functions.diagnostics.autocorrelation",
    "functions.backtest": "functions.accuracy.backtest",
    "functions.buys_ballot": "functions.forecasting.buys_ballot",
    "functions.calendar_effects": "functions.adjustment.calendar_effects",
    "functions.ceren": "functions.long_term.ceren",
    "functions.ceren_fleet": "functions.long_term.ceren_fleet",
    "functions.climate": "functions.weather.climate",
    "functions.cycles": "functions.cycles.periods",
    "functions.decomposition": "functions.adjustment.decomposition",
    "functions.elasticity": "functions.long_term.elasticity",
    "functions.harmonics": "functions.cycles.harmonics",
    "functions.holt_winters": "functions.forecasting.holt_winters",
    "functions.impulse_response": "functions.weather.impulse_response",
    "functions.last_change": "functions.diagnostics.last_change",
    "functions.morlat_analysis": "functions.diagnostics.morlat_analysis",
    "functions.morlat_forecast": "functions.forecasting.morlat_forecast",
    "functions.outliers": "functions.weather.outliers",
    "functions.seasonal_table": "functions.adjustment.seasonal_table",
    "functions.simulation": "functions.simulation.paths",
    "functions.smoothing": "functions.forecasting.smoothing",
    "functions.totals": "functions.weather.totals",
    "functions.weather": "functions.weather.borgard",
    "functions.weather_arguments": "functions.weather.arguments",
    "functions.weather_samples": "functions.weather.samples",
    "planning.alerts": "planning.computing.alerts",
    "planning.backtest": "planning.sheets.backtest",
    "planning.choice": "planning.inputs.choice",
    "planning.common_drift": "planning.computing.common_drift",
    "planning.data": "planning.inputs.data",
    "planning.dated": "planning.inputs.dated",
    "planning.fitting": "planning.computing.fitting",
    "planning.history": "planning.sheets.history",
    "planning.interventions": "planning.inputs.interventions",
    "planning.members": "planning.inputs.members",
    "planning.merge": "planning.sheets.merge",
    "planning.methods": "planning.computing.methods",
    "planning.model_base": "planning.inputs.model_base",
    "planning.plan": "planning.inputs.plan",
    "planning.results": "planning.sheets.results",
    "planning.settings": "planning.inputs.settings",
    "planning.stations": "planning.inputs.stations",
    "planning.totals": "planning.computing.totals",
    "planning.uncertainty": "planning.computing.uncertainty",
    "planning.workings": "planning.sheets.workings",
}
"""A released module, and the modules that hold its names, with spaces between several."""

_ROOT = "chron_xl."


def _inherited(module: ModuleType, heirs: Sequence[str]) -> Callable[[str], object]:
    """The `__getattr__` of a module that has lost names to these others."""

    def find(name: str) -> object:
        if name == "__all__":
            holders = module, *map(import_module, heirs)
            return [key for holder in holders for key in vars(holder) if not key.startswith("_")]
        # `from package import module` asks for the attribute first, and must not load the heirs.
        inner = PathFinder.find_spec(name, vars(module).get("__path__", []))
        if not name.startswith("__") and not inner:
            for heir in map(import_module, heirs):
                if name in vars(heir):
                    return getattr(heir, name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    return find


class _Loader(SourceFileLoader):
    """Loads a released path: from its own file if it still has one, and else from its heirs."""

    def exec_module(self, module: ModuleType) -> None:
        heirs = [_ROOT + heir for heir in MOVED[self.name.removeprefix(_ROOT)].split()]
        if self.path:
            super().exec_module(module)
        elif len(heirs) == 1:
            sys.modules[self.name] = import_module(heirs[0])
        vars(module)["__getattr__"] = _inherited(module, heirs)


class _Finder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_ROOT) or name.removeprefix(_ROOT) not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _Loader(name, spec.origin or "")
        return spec


def install() -> None:
    """Make the released paths importable."""
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
