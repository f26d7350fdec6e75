"""Refit, update or check a plan. All is computed here, and nothing is written."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from chron_xl import __version__
from chron_xl.cells.edits import Edit
from chron_xl.cells.values import Cell
from chron_xl.planning import layout
from chron_xl.planning.batch import Runner
from chron_xl.planning.computing.alerts import Finding, find_alerts
from chron_xl.planning.computing.fitting import (
    FAILED,
    FITTED,
    FROZEN,
    Job,
    Result,
    job_for,
    run_job,
)
from chron_xl.planning.computing.totals import Line, Year, line_of, part_of, years_of
from chron_xl.planning.inputs.plan import Plan
from chron_xl.planning.sheets import results, workings
from chron_xl.planning.sheets.history import history_edits
from chron_xl.planning.sheets.merge import Content, merge
from chron_xl.planning.tables import key_of


@dataclass(frozen=True)
class Changes:
    """What to write, and what to tell the user."""

    edits: Sequence[Edit]
    message: str


def refit(
    plan: Plan,
    estimated: Collection[str] | None = None,
    runner: Runner | None = None,
    today: dt.date | None = None,
) -> Changes:
    """Estimate these series again (all of them, by default), and update the others.

    A series that has no parameters for its present specification is estimated in any case.
    """
    today = today or dt.date.today()
    jobs, found = _fit(plan, estimated, runner)
    years = years_of(plan.calendar, plan.end, plan.settings.first_month)
    lines, findings = _lines(plan, jobs, found, years), find_alerts(plan, found)
    former, summaries = workings.former_names(plan), workings.summaries(plan, found)
    models = [
        results.model_row(plan, *pair, today) for pair in zip(plan.members, found, strict=True)
    ]
    fitted = [row for row in models if row["Status"] == FITTED]
    state = _state(found, findings)
    facts: dict[str, Cell] = {
        layout.DATA_UP_TO: plan.calendar.label(plan.length - 1),
        layout.LAST_UPDATE: today,
        layout.STATE: state,
        layout.WRITTEN_BY: f"chron_xl {__version__}",
    }
    edits = [
        *_new_series_edits(plan),
        *results.models_edits(plan, models),
        *history_edits(plan, fitted),
        *results.forecast_edits(plan, lines, former),
        *results.normalized_edits(plan, lines, former),
        *results.yearly_edits(plan, lines, former),
        *results.alerts_edits(plan, findings),
        *workings.list_edits(plan, summaries, years),
        *workings.choice_edits(plan, lines),
        *workings.alert_edits(plan, list(summaries), findings),
        *workings.fact_edits(plan, facts | ({layout.LAST_REFIT: today} if fitted else {})),
    ]
    return changes(plan, edits, [state, *_remarks(plan, estimated, found)])


def check(plan: Plan, runner: Runner | None = None) -> Changes:
    """Look for faults with the stored parameters. Only the alerts change."""
    _, found = _fit(plan, (), runner)
    findings = find_alerts(plan, found)
    table = plan.tables[layout.WORKINGS]
    names = [table.text(row, "Name") for row in table.rows]
    while names and not names[-1]:
        names.pop()
    edits = [
        *results.alerts_edits(plan, findings),
        *workings.alert_edits(plan, names, findings),
    ]
    lines = [
        f"{len(found)} series checked up to {plan.calendar.label(plan.length - 1)}. "
        f"{_alert_count(findings)}",
        *(f"{finding.subject}: {finding.message}" for finding in findings[:3]),
    ]
    return changes(plan, edits, lines)


def changes(plan: Plan, edits: Sequence[Edit], lines: Iterable[str]) -> Changes:
    """A result sheet that was deleted or renamed is not written, and the message says so."""
    absent = dict.fromkeys(edit.sheet for edit in edits if edit.sheet not in plan.sheets)
    notes = (f"There is no sheet {name}: add an empty one to have it filled." for name in absent)
    kept = [edit for edit in edits if edit.sheet not in absent]
    return Changes(kept, "\n".join([*lines, *notes]))


def _fit(
    plan: Plan, estimated: Collection[str] | None, runner: Runner | None
) -> tuple[list[Job], list[Result]]:
    chosen = None if estimated is None else set(estimated)
    jobs = [job_for(plan, m, chosen is not None and m.name not in chosen) for m in plan.members]
    return jobs, (runner or Runner()).map(run_job, jobs)


def _lines(
    plan: Plan, jobs: Sequence[Job], found: Sequence[Result], years: Sequence[Year]
) -> list[Line]:
    """The totals, then the series."""
    parts = {
        member.name: part_of(plan, member, job.actual, result.figures)
        for member, job, result in zip(plan.members, jobs, found, strict=True)
    }
    sums = {name: [parts[m.name] for m in members] for name, members in plan.groups.items()}
    sums |= {name: [part] for name, part in parts.items()}
    return [line_of(name, terms, years, plan) for name, terms in sums.items()]


def _new_series_edits(plan: Plan) -> list[Edit]:
    rows: Mapping[Hashable, Sequence[Cell]] = {
        key_of(member.name): [member.name, member.specification.method]
        for member in plan.members
        if not member.listed
    }
    content = Content(("Series", "Method"), rows, lambda row: None)
    return merge(plan.tables[layout.SERIES], content) if rows else []


def _state(found: Sequence[Result], findings: Sequence[Finding]) -> str:
    counts = Counter(result.status for result in found)
    words = {FITTED: "fitted", FROZEN: "updated with frozen parameters", FAILED: "failed"}
    parts = [f"{counts[status]} series {word}" for status, word in words.items() if counts[status]]
    return f"{', '.join(parts)}. {_alert_count(findings)}"


def _alert_count(findings: Sequence[Finding]) -> str:
    if not findings:
        return "No alert."
    return f"{len(findings)} alert{'s' * (len(findings) > 1)}: see the sheet {layout.ALERTS}."


def _remarks(plan: Plan, estimated: Collection[str] | None, found: Sequence[Result]) -> list[str]:
    """What the user may not expect: failures, new series, and estimations not asked for."""
    pairs = list(zip(plan.members, found, strict=True))
    failures = [
        f"{m.name} failed: {result.reason}" for m, result in pairs if result.status == FAILED
    ]
    remarks = failures[:3]
    if len(failures) > 3:
        remarks.append(f"The reasons of the {len(failures) - 3} others are on {layout.MODELS}.")
    if new := [member.name for member in plan.members if not member.listed]:
        remarks.append(
            f"Added to {layout.SERIES}: {_some(new)}. "
            f'The method "{layout.NO_METHOD}" leaves one out.'
        )
    if estimated is not None:
        fitted = (m.name for m, result in pairs if result.status == FITTED and m.listed)
        if unasked := [name for name in fitted if name not in estimated]:
            remarks.append(f"Estimated, being new or described differently: {_some(unasked)}.")
    return remarks


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
