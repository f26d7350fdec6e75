"""`chron-xl plan` and `chron-xl refit`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from chron_xl.cli.app import app, tell
from chron_xl.cli.data_options import DataFile, load_data, with_data_options
from chron_xl.core.errors import InputError
from chron_xl.core.limits import MAX_HORIZON
from chron_xl.files.atomic import unused_path, write_atomically
from chron_xl.files.reading import ReadOptions
from chron_xl.planning.batch import Runner, spare_cores

Backtest = Annotated[
    bool, typer.Option("--backtest", help="Also fill the Backtest sheet, which takes longer.")
]


@app.command()
@with_data_options
def plan(
    file: DataFile,
    options: ReadOptions,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="PLAN.xlsx", help="The workbook to write.")
    ],
    temperature: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A column of temperatures. May be repeated."),
    ] = None,
    radiation: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A column of solar radiation. May be repeated."),
    ] = None,
    weather: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The weather, if it has a file of its own.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="For series without weather. AUTO_FORECAST by default."),
    ] = None,
    horizon: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=MAX_HORIZON, help="Steps to forecast: 24 months."),
    ] = None,
    backtest: Backtest = False,
) -> None:
    """Make a planning workbook from a data file, and fit every series."""
    from chron_xl.templates.plan import PlanOptions, new_plan_workbook

    if output.suffix.lower() != ".xlsx":
        raise InputError(f"A plan is a workbook: end the name {output} in .xlsx.")
    for source in (file, weather):
        if source and source.exists() and output.exists() and output.samefile(source):
            raise InputError(f"{output} is the data file. Give another name to -o.")
    data = load_data(file, replace(options, series=()))
    wanted = PlanOptions(
        series=options.series,
        temperature=temperature or (),
        radiation=radiation or (),
        weather=load_data(weather, ReadOptions(date_order=options.date_order)) if weather else None,
        method=method,
        horizon=horizon,
        backtest=backtest,
    )
    with _runner() as runner:
        made = new_plan_workbook(data, wanted, runner)
    if output.is_file():  # its History and its users' additions exist nowhere else
        kept = unused_path(output.with_stem(f"{output.stem}_previous"))
        write_atomically(kept, output.read_bytes())
        tell(f"note: The former {output.name} is kept as {kept.name}. To renew a plan, use refit.")
    write_atomically(output, made.content)
    for note in made.notes:
        tell(f"note: {note}")
    typer.echo(f"{made.message}\nWritten to {output.resolve()}")


@app.command()
def refit(
    book: Annotated[Path, typer.Argument(metavar="PLAN.xlsx", help="A planning workbook.")],
    frozen: Annotated[
        bool, typer.Option("--frozen", help="Keep the parameters, and only take in the new data.")
    ] = False,
    series: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Estimate only this series or group. May be repeated."),
    ] = None,
    backtest: Backtest = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="Where to write. By default, in place."),
    ] = None,
) -> None:
    """Estimate a plan's series again, and renew its forecasts, totals and alerts."""
    from chron_xl.actions.plan_file import change_plan_file
    from chron_xl.planning.inputs.choice import named_series
    from chron_xl.planning.inputs.plan import Plan
    from chron_xl.planning.refit import Changes
    from chron_xl.planning.refit import refit as refit_plan
    from chron_xl.planning.sheets.backtest import backtest as backtest_plan

    if frozen and series:
        raise InputError("--frozen estimates no series, and --series some: give only one of them.")

    def renew(plan: Plan) -> Changes:
        return refit_plan(
            plan, named_series(plan, series or ()) if series or frozen else None, runner
        )

    with _runner() as runner:
        steps: list[Callable[[Plan], Changes]] = [renew]
        if backtest:
            steps.append(lambda plan: backtest_plan(plan, runner))
        messages, problems = change_plan_file(book, steps, output)
    if problems:
        cell, reason = problems[0]
        others = f" So do {len(problems) - 1:,} other formulas." if problems[1:] else ""
        tell(f"note: {cell} keeps its old value until it is recalculated, as {reason}.{others}")
    typer.echo("\n".join([*messages, f"Written to {(output or book).resolve()}"]))


@contextmanager
def _runner() -> Iterator[Runner]:
    """It takes every core for a long batch, and on a terminal shows a bar that then goes."""
    if not sys.stderr.isatty():
        yield Runner(workers=spare_cores())
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Series", total=None)
        yield Runner(
            lambda done, total: bar.update(task, completed=done, total=total), spare_cores()
        )
