"""The CEREN models of energy consumption by technical coefficients (Dourille, 1963).

All have the form ΔC% = α ΔI% − β n over n years, for a consumption C and a production I.
p is the yearly change in the unit consumption of new equipment, and w its yearly change once in
service. Both are signed fractions of the unit consumption of new equipment in year 0.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from chron_xl.core.arrays import require_choice
from chron_xl.core.errors import DataError, InputError

MAX_GROWTH, MAX_RATE = 10, 0.2
"""A growth or a yearly rate this large is a percentage typed without its sign."""
MAX_YEARS = 1_000
"""More years than this are a date."""
_OFFSETS = {"paper": (1, 1), "consecutive": (-1, 1), "continuous": (0, 0)}
"""The half years that yearly vintages add to a group's mean age, and to the new ones' mean date."""
_UNKNOWN = Polynomial([0, 1])
_Term = TypeVar("_Term", float, Polynomial)


class Coefficients(NamedTuple):
    """Dourille's technical coefficients."""

    alpha: float
    beta: float
    """In percent a year, positive when unit consumption falls."""


class UnitConsumptions(NamedTuple):
    """Mean unit consumptions, as multiples of that of new equipment in year 0."""

    start: float
    """Of all the equipment in year 0."""
    old: float
    """In year n, of what is left of that equipment."""
    new: float
    """In year n, of the equipment installed since year 0."""


class Past(NamedTuple):
    """A period, and the total growths over it as fractions."""

    years: float
    consumption: float
    production: float


def model_a(years: float, start: float, end: float) -> Coefficients:
    """α = ρ_n/ρ_0 and β = 100 (ρ_0 − ρ_n)/(n ρ_0) (Dourille, 1963, who prints −β)."""
    return model_b(years, start, end, end, 1.0)


def model_b(
    years: float,
    start: float,
    old: float,
    new: float,
    renewed: float,
    expansion: float | None = None,
) -> Coefficients:
    """α = ρ‴/ρ_0 and β = 100 (ρ_0 − (1 − v) ρ′ − v ρ″)/(n ρ_0) (Dourille, 1963).

    v is the share of year 0's production that is `renewed` by year n. The equipment for
    `expansion` is by default like the `new` equipment that renews.
    """
    expansion = new if expansion is None else expansion
    _require_years(years)
    if min(start, old, new, expansion) <= 0:
        raise DataError("A unit consumption is 0 or less. Give the energy used per unit produced.")
    if not 0 <= renewed <= 1:
        raise DataError(f"The share renewed is {renewed:g}: give a share from 0 to 1.")
    saving = start - (1 - renewed) * old - renewed * new
    return Coefficients(expansion / start, 100 * (saving / start) / years)


def unit_consumptions(
    years: float, p: ArrayLike, w: ArrayLike, lifetime: ArrayLike, vintages: str = "paper"
) -> UnitConsumptions:
    """The three means of a fleet that is renewed in equal yearly parts (Dourille, 1963).

    K = 1 + (D_1 + 1)(w_1 − p_1)/2, K′ = 1 + (D_1 − n + 1)(w_2 − p_2)/2 + n w_2 and
    K″ = 1 + (n + 1)(w_3 + p_3)/2. A single p, w or lifetime stands for all of its kind.

    These skip the vintage of year 0. With "consecutive" `vintages`, each + 1 is − 1, except that
    of p_3. With "continuous" ones, which are the paper's integrals, it is 0.
    """
    require_choice("vintages", vintages, *_OFFSETS)
    before, after = _spread("lifetime", lifetime, 2)
    _require_within_lifetime(years, min(before, after))
    _require_rates(p=p, w=w)
    means = _means(years, _spread("p", p, 3), _spread("w", w, 3), before, vintages)
    if not min(means) > 0:
        raise DataError("These p and w make a unit consumption 0 or less. Give smaller rates.")
    return UnitConsumptions(*means)


def alpha_beta(
    years: float, p: ArrayLike, w: ArrayLike, lifetime: ArrayLike, vintages: str = "paper"
) -> Coefficients:
    """Models C, D and E: model B with the `unit_consumptions` and v = n/D_2 (Dourille, 1963).

    With single values this is α = K″/K and β = −100 p (1 + 1/D)/K; the paper prints −β.
    """
    means = unit_consumptions(years, p, w, lifetime, vintages)
    return model_b(years, *means, years / _spread("lifetime", lifetime, 2)[1])


def consumption_growth(growth: float, years: float, coefficients: Coefficients) -> float:
    """ΔC/C_0 = α ΔI/I_0 − β n/100 (Dourille, 1963)."""
    _require_growths(growth)
    _require_years(years)
    _require_above_zero("alpha", coefficients.alpha)
    change = coefficients.alpha * growth - coefficients.beta * years / 100
    if change < -1:
        raise DataError("These coefficients take the consumption below 0. Check alpha and beta.")
    return change


def progress(
    past: Past, lifetime: float, w: float = 0.0, w_ratio: float = 0.0, vintages: str = "paper"
) -> float:
    """The p for which model C (Dourille, 1963) explains a past period, if ageing is w + k p.

    With c = ΔC/C_0 and g = ΔI/I_0, the paper's fleet gives
    p = [c (1 + (D+1) w/2) − g (1 + (n+1) w/2)] / [c (D+1)(1−k)/2 + g (n+1)(1+k)/2 + n (1 + 1/D)].
    """
    _require_within_lifetime(past.years, lifetime)
    _require_rates(w=w)
    terms = _UNKNOWN, w + w_ratio * _UNKNOWN, Polynomial([lifetime])
    return _solutions(past, *terms, vintages, "rate of progress")[0]


def ageing(past: Past, lifetime: float, p: float, vintages: str = "paper") -> float:
    """The w for which model C (Dourille, 1963) explains a past period."""
    _require_within_lifetime(past.years, lifetime)
    _require_rates(p=p)
    terms = Polynomial([p]), _UNKNOWN, Polynomial([lifetime])
    return _solutions(past, *terms, vintages, "rate of ageing")[0]


def lifetimes(past: Past, p: float, w: float = 0.0, vintages: str = "paper") -> list[float]:
    """The one or two D for which model C (Dourille, 1963) explains a past period, longest first."""
    _require_rates(p=p, w=w)
    terms = Polynomial([p]), Polynomial([w]), _UNKNOWN
    return _solutions(past, *terms, vintages, f"lifetime of {past.years:g} years or more")


def _means(
    years: float, p: Sequence[_Term], w: Sequence[_Term], lifetime: _Term, vintages: str
) -> tuple[_Term, _Term, _Term]:
    age, date = _OFFSETS[vintages]
    return (
        1 + (lifetime + age) * (w[0] - p[0]) / 2,
        1 + (lifetime - years + age) * (w[1] - p[1]) / 2 + years * w[1],
        1 + (years + age) * w[2] / 2 + (years + date) * p[2] / 2,
    )


def _solutions(
    past: Past, p: Polynomial, w: Polynomial, lifetime: Polynomial, vintages: str, sought: str
) -> list[float]:
    """The roots of D (1 + c) K = (D − n) K′ + (n + g D) K″ that describe a possible fleet."""
    require_choice("vintages", vintages, *_OFFSETS)
    n, c, g = past
    _require_years(n)
    _require_growths(c, g)
    start, old, new = _means(n, [p] * 3, [w] * 3, lifetime, vintages)
    gap = lifetime * (1 + c) * start - (lifetime - n) * old - (n + g * lifetime) * new
    roots = gap.trim(1e-12).roots() if np.isfinite(gap.coef).all() else np.zeros(0)
    possible = [
        float(x)
        for x in roots[np.isreal(roots)].real
        if lifetime(x) >= n * (1 - 1e-9) and min(start(x), old(x), new(x)) > 0
    ]
    if not possible:
        raise DataError(
            f"No one {sought} explains these two growths. "
            "Check that they and the rates are fractions: 0.5 for 50%."
        )
    return sorted(possible, reverse=True)


def _spread(name: str, given: ArrayLike, count: int) -> list[float]:
    values = np.asarray(given, dtype=np.float64).ravel()
    if len(values) not in (1, count):
        raise InputError(f"{name} has {len(values)} numbers: give 1 or {count}.")
    return [float(value) for value in np.resize(values, count)]


def _require_above_zero(name: str, number: float) -> None:
    if not number > 0:
        raise DataError(f"{name} is {number:g}: give a number above 0.")


def _require_rates(**rates: ArrayLike) -> None:
    for name, given in rates.items():
        if abs(rate := float(max(np.ravel(given), key=abs))) >= MAX_RATE:
            raise DataError(
                f"{name} is {rate:g}, which means {rate:,.0%} a year. "
                "It is a fraction: give -0.01 or -1% for a fall of 1% a year."
            )


def _require_years(years: float) -> None:
    if not 0 < years <= MAX_YEARS:
        raise DataError(f"years is {years:g}: give the number of years from the base year.")


def _require_growths(*growths: float) -> None:
    for growth in growths:
        if not -1 <= growth < MAX_GROWTH:
            raise DataError(
                f"A growth of {growth:g} means {growth:,.0%}. "
                "Give a fraction or a percentage: 0.5 for 50%, -0.05 for -5%."
            )


def _require_within_lifetime(years: float, lifetime: float) -> None:
    _require_years(years)
    _require_above_zero("lifetime", lifetime)
    if years > lifetime:
        raise DataError(
            f"years is {years:g}, beyond the lifetime of {lifetime:g}, where this model does not "
            "hold. Use CEREN_FLEET."
        )
