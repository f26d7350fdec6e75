"""What the planner should look at, worst first."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from chron_xl.core.arrays import Array
from chron_xl.core.checks.alerts import Alert
from chron_xl.planning import layout
from chron_xl.planning.computing.common_drift import FEWEST_SERIES, common_drift
from chron_xl.planning.computing.fitting import FAILED, Result
from chron_xl.planning.inputs.members import Member
from chron_xl.planning.inputs.plan import Plan
from chron_xl.planning.tables import key_of

INPUT, COMMON_DRIFT, NO_WEATHER, MISSING = "input", "common drift", "no weather", "missing"
KINDS = (FAILED, INPUT, COMMON_DRIFT, NO_WEATHER, "one-off", "meter-date", "run", MISSING)
MOST_SERIES = "Most series"
_GRAVITY = {FAILED: 0, INPUT: 1, COMMON_DRIFT: 2, NO_WEATHER: 3, MISSING: 5}
_FAULT_GRAVITY = 4
_NEAR = 2
"""Runs that start within this many steps of each other are taken to start together."""


class Finding(NamedTuple):
    """One row of Alerts."""

    subject: str
    step: int | None
    kind: str
    message: str
    concerns: Sequence[str] = ()
    """The series that it is about."""
    score: float = math.nan
    observed: float = math.nan
    expected: float = math.nan


def find_alerts(plan: Plan, results: Sequence[Result]) -> list[Finding]:
    """Failures, then what most series share, then faults by size, then missing values."""
    since = max(plan.length - plan.settings.alert_window, 0)
    findings = [Finding(subject, None, INPUT, text) for subject, text in plan.warnings]
    findings += _ungrouped(plan)
    findings += _missing_weather(plan, since)
    own: list[Finding] = []
    for member, result in zip(plan.members, results, strict=True):
        if result.status == FAILED:
            findings.append(_failure(member, result))
        own += _missing_values(plan, member, since)
        faults = result.figures.faults if result.figures else ()
        own += [_fault(plan, member, fault) for fault in faults if fault.step >= since]
    findings += _said_once(plan, _with_common_drift(plan, results, own))
    return sorted(
        findings,
        key=lambda f: (_GRAVITY.get(f.kind, _FAULT_GRAVITY), -abs(np.nan_to_num(f.score))),
    )


def _failure(member: Member, result: Result) -> Finding:
    if result.figures:
        outcome = "Until then it is forecast with its previous parameters."
    else:
        totals = ", nor have the totals that it is in" if member.groups else ""
        outcome = f"Until then it has no forecast{totals}."
    return Finding(member.name, None, FAILED, f"{result.reason} {outcome}", [member.name])


def _fault(plan: Plan, member: Member, fault: Alert) -> Finding:
    sentence = fault.sentence(plan.calendar.label)
    if fault.pattern == "run":
        shift = f'"shift {plan.calendar.label(fault.step)}" to its Interventions'
        sentence = sentence.replace("a regressor for it", shift)
    figures = fault.score, fault.observed, fault.expected
    return Finding(member.name, fault.step, fault.pattern, sentence, [member.name], *figures)


def _ungrouped(plan: Plan) -> Iterator[Finding]:
    for member in plan.members if plan.groups else ():
        if not member.listed:
            advice = f"It is new, and in no total. Give it a Group on {layout.SERIES} to count it."
            yield Finding(member.name, None, INPUT, advice, [member.name])


def _missing_values(plan: Plan, member: Member, since: int) -> Iterator[Finding]:
    values = member.values[: plan.length if member.closed is None else member.closed][: plan.length]
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return
    lacking = np.isnan(values)
    lacking[: max(known[0], min(since, known[-1] + 1))] = False
    for event in member.events:
        lacking[max(event.start, 0) : max(event.stop, 0)] = False
    if lacking.any():
        advice = "Totals leave such steps out."
        if lacking[-1]:
            advice = (
                f"It is forecast from there. If it has closed, give its End on {layout.SERIES}."
            )
        text = f"No value for {_spans(plan, lacking)}. {advice}"
        yield Finding(member.name, int(lacking.argmax()), MISSING, text, [member.name])


def _missing_weather(plan: Plan, since: int) -> Iterator[Finding]:
    users: dict[str, list[Member]] = {}
    for member in plan.members:
        if member.specification.station:
            users.setdefault(key_of(member.specification.station), []).append(member)
    for key, station in plan.stations.read.items():
        if members := users.get(key):
            demand = np.any([~np.isnan(member.values[: plan.length]) for member in members], axis=0)
            weather = np.sum([each.values[: plan.length] for each in station.variables], axis=0)
            lacking = demand & np.isnan(weather)
            lacking[:since] = False
            if lacking.any():
                text = (
                    f"No weather for {_spans(plan, lacking)}, so demand was neither checked nor "
                    f"used there. Enter it on {layout.WEATHER}."
                )
                name, concerned = members[0].specification.station, [m.name for m in members]
                yield Finding(name, int(lacking.argmax()), NO_WEATHER, text, concerned)


def _spans(plan: Plan, marked: Array) -> str:
    """ "2026-01 to 2026-03, 2026-07"."""
    spans = []
    for is_marked, run in groupby(range(len(marked)), marked.tolist().__getitem__):
        if is_marked:
            steps = list(run)
            spans.append(
                " to ".join(dict.fromkeys(map(plan.calendar.label, (steps[0], steps[-1]))))
            )
    return ", ".join(spans[:4]) + (f" and {len(spans) - 4} more" if len(spans) > 4 else "")


def _with_common_drift(plan: Plan, results: Sequence[Result], own: list[Finding]) -> list[Finding]:
    """The drift that most series share, in the place of its signs in each of them."""
    drifts = [r.figures.drift for r in results if r.figures and r.figures.drift]
    found = common_drift(drifts, plan.settings.alert_window, plan.settings.alert_threshold)
    if not found:
        return own
    step = plan.length - found.steps
    text = _drift_sentence(plan, step, found.series, found.among, found.size)
    everyone = [member.name for member in plan.members]

    def is_sign(finding: Finding) -> bool:
        near = finding.step is not None and abs(finding.step - step) <= _NEAR
        if not (near and finding.kind in ("run", "one-off") and finding.expected):
            return False
        # A series that moved far more than the others has a story of its own.
        return 0 < (finding.observed / finding.expected - 1) / found.size < 3

    common = Finding(MOST_SERIES, step, COMMON_DRIFT, text, everyone, found.score)
    return [common, *(finding for finding in own if not is_sign(finding))]


def _drift_sentence(plan: Plan, step: int, series: int, among: int, size: float) -> str:
    when = plan.calendar.label(step)
    return (
        f"From {when}, {series} of {among} series stay {'above' if size > 0 else 'below'} their "
        f"former course, typically by {abs(size):.0%}: a general change of behaviour, not a fault "
        f'of one series. If it is real, add "shift {when}" to the interventions on '
        f"{layout.SETTINGS}."
    )


def _said_once(plan: Plan, findings: Sequence[Finding]) -> Iterator[Finding]:
    """Findings of one kind, date and sign that more than half of the series have, made one."""
    alike: dict[tuple[str, int | None, bool], list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.kind, finding.step, finding.score > 0), []).append(finding)
    among = len(plan.members)
    for (kind, step, high), same in alike.items():
        if step is None or len(same) < FEWEST_SERIES or 2 * len(same) <= among:
            yield from same
            continue
        concerned = [finding.subject for finding in same]
        score = float(np.median([finding.score for finding in same]))
        text = f"{len(same)} of {among} series have no value for {plan.calendar.label(step)}."
        if kind == "run":
            sizes = [f.observed / f.expected - 1 if f.expected else 0.0 for f in same]
            text = _drift_sentence(plan, step, len(same), among, float(np.median(sizes)))
        elif kind != MISSING:
            text = (
                f"In {plan.calendar.label(step)}, {len(same)} of {among} series are too "
                f"{'high' if high else 'low'} together. Look for one cause: the weather that was "
                "entered, the unit, the date of the readings, or an event."
            )
        yield Finding(
            MOST_SERIES, step, COMMON_DRIFT if kind == "run" else kind, text, concerned, score
        )
