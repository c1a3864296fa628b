"""Britter and McQuaid's workbook: whether a cloud is dense, and its curves for a plume and for a puff."""

from __future__ import annotations

from functools import partial

import numpy as np
from sympy import Rational, Rel, cbrt, log, sqrt

from virole.core.equations import Eq, Equation, Max, Min, Procedure
from virole.core.sources import CLAUSE_NOT_KNOWN, OWN_STEP
from virole.core.text import Text, tr
from virole.core.units import Array
from virole.core.variables import ANY, NON_NEGATIVE, Bounds, Variable
from virole.data.bibliography import source
from virole.data.coefficients import table
from virole.data.hypotheses import hypothesis
from virole.models.dispersion.reach import upwind_extent
from virole.models.dispersion.spread import release_time
from virole.models.dispersion.weather import FIRST_PRINCIPLES, air_density, gravity, wind_speed

WORKBOOK = source("britter-mcquaid-1988").at(CLAUSE_NOT_KNOWN)
BEYOND_WORKBOOK = WORKBOOK.source.at(OWN_STEP)
"""What Virole adds in order to use the workbook's charts."""
_CURVES = table("britter-mcquaid")
# Under 30 source lengths, a plume follows C/C₀ = 306/(306 + (x/D)²).
_NEAR_END, _NEAR_CONSTANT = 30, 306
_SLACK = 1e-9

continuous_ratio = hypothesis("dense_gas.continuous_ratio")
instantaneous_ratio = hypothesis("dense_gas.instantaneous_ratio")


def _length(name: str, symbol: str, meaning: Text) -> Variable:
    return Variable(name, symbol, "m", meaning)


def _number(name: str, symbol: str, meaning: Text) -> Variable:
    return Variable(name, symbol, "", meaning, ANY)


gas_density = Variable(
    "gas_density",
    "ρ_0",
    "kg/m^3",
    tr("density of the gas at the source"),
    Bounds(0, 100, low_open=True),  # any gas or aerosol, and no liquid
)
reduced_gravity = Variable("reduced_gravity", "g_0", "m/s^2", tr("reduced gravity"), ANY)
volume_flow = Variable("volume_flow", "q", "m^3/s", tr("volume flow at the source"))
source_volume = Variable("source_volume", "V_0", "m^3", tr("volume released"))
plume_length = _length("plume_length", "D_pl", tr("length scale of the plume"))
puff_length = _length("puff_length", "D_bf", tr("length scale of the puff"))
density_number = _number("density_number", "N", tr("density number"))
whole_number = _number("whole_number", "N_tot", tr("density number of the whole mass as a puff"))
plume_alpha = _number("plume_alpha", "α_pl", tr("abscissa of the plume's chart"))
puff_alpha = _number("puff_alpha", "α_bf", tr("abscissa of the puff's chart"))
plume_end = _length("plume_end", "x_pl", tr("distance of the plume's last curve"))
puff_end = _length("puff_end", "x_bf", tr("distance of the puff's last curve"))
continuous_until = _length("continuous_until", "x_c", tr("distance up to which the release is continuous"))
instantaneous_from = _length(
    "instantaneous_from", "x_i", tr("distance from which the release is instantaneous")
)
buoyancy_length = Variable("buoyancy_length", "l_b", "m", tr("buoyancy length"), ANY)
dense_travel = _length("dense_travel", "x_d", tr("distance downwind of the source"))
plume_ratio = _number("plume_ratio", "r_pl", tr("C/C₀ on the plume's chart"))
puff_ratio = _number("puff_ratio", "r_bf", tr("C/C₀ on the puff's chart"))
last_continuous_ratio = _number(
    "last_continuous_ratio", "r_c", tr("C/C₀ where the release stops being continuous")
)
chart_ratio = _number("chart_ratio", "r", tr("C/C₀ of a cloud as warm as the air"))
coldness = _number("coldness", "θ", tr("ratio of the air's temperature to a cold gas's"))
cloud_fraction = _number("cloud_fraction", "φ", tr("volume fraction of source gas in the cloud"))
dense_width = Variable("dense_width", "b_d", "m", tr("half-width of the dense cloud"), NON_NEGATIVE)
puff_passage = Variable(
    "puff_passage", "t_bf", "s", tr("time that the dense puff takes to pass"), shown="min"
)


def _nodes(release: str, alpha: Array) -> tuple[list[float], list[Array]]:
    """log₁₀(C/C₀) of each curve from the richest down, and its log₁₀(x/D); NaN where α is off the chart."""
    curves: dict[float, Array] = {}
    for row in reversed(_CURVES.where(release=release)):
        beyond = curves.get(row["ratio"], np.asarray(np.nan))
        curves[row["ratio"]] = np.where(
            alpha <= row["α_max"], row["slope"] * alpha + row["intercept"], beyond
        )
    ratios = sorted(curves, reverse=True)
    return [float(np.log10(ratio)) for ratio in ratios], [curves[ratio] for ratio in ratios]


def _read_chart(release: str, x: Array, length: Array, alpha: Array) -> Array:
    """C/C₀ at a distance: 0 past the last curve, and NaN where α is off the chart."""
    levels, betas = _nodes(release, alpha)
    beta = np.log10(x / length)

    def between(level: float, start: Array, rank: int) -> Array:
        slope = (levels[rank] - level) / np.maximum(betas[rank] - start, _SLACK)
        found: Array = 10 ** np.minimum(level + slope * (beta - start), 0)
        return found

    ratio = np.zeros_like(beta + betas[0])
    for rank in range(len(levels) - 1, 0, -1):
        ratio = np.where(
            beta <= betas[rank] + _SLACK, between(levels[rank - 1], betas[rank - 1], rank), ratio
        )
    if release == "plume":
        near_end = np.minimum(np.log10(_NEAR_END), betas[0])
        level = np.log10(_NEAR_CONSTANT / (_NEAR_CONSTANT + _NEAR_END**2))
        ratio = np.where(beta <= betas[0], between(level, near_end, 0), ratio)
        ratio = np.where(beta <= near_end, _NEAR_CONSTANT / (_NEAR_CONSTANT + (x / length) ** 2), ratio)
    return np.where(np.isnan(beta + betas[0]), np.nan, ratio)


def _chart(
    release: str, output: Variable, length: Variable, alpha: Variable, near: Text, *relations: Rel
) -> Procedure:
    return Procedure(
        name=f"britter-mcquaid-{release}",
        title=output.meaning,
        note=tr("Interpolated between the curves, in logarithms. There is no value above α = 1. ") + near,
        inputs=(dense_travel, length, alpha),
        outputs=(output,),
        function=partial(_read_chart, release),
        source=WORKBOOK,
        relations=relations,
        tables=(_CURVES,),
    )


def _last_curve(release: str, output: Variable, length: Variable, alpha: Variable) -> Procedure:
    return Procedure(
        name=f"britter-mcquaid-{release}-end",
        title=output.meaning,
        note=tr("The chart goes no farther."),
        inputs=(length, alpha),
        outputs=(output,),
        function=lambda scale, abscissa: scale * 10 ** _nodes(release, abscissa)[1][-1],
        source=WORKBOOK,
        tables=(_CURVES,),
    )


def richest_puff() -> float:
    """C/C₀ of the puff's first curve, above which the chart is extrapolated."""
    return float(max(row["ratio"] for row in _CURVES.where(release="puff")))


buoyancy = Equation(reduced_gravity, gravity * (gas_density - air_density) / air_density, source=WORKBOOK)
plume_scale = Equation(plume_length, sqrt(volume_flow / wind_speed), source=WORKBOOK)
plume_number = Equation(
    density_number, cbrt(reduced_gravity * volume_flow / (wind_speed**3 * plume_length)), source=WORKBOOK
)
whole_volume = Equation(source_volume, volume_flow * release_time, source=FIRST_PRINCIPLES)
puff_scale = Equation(puff_length, cbrt(source_volume), source=WORKBOOK)
puff_number = Equation(
    density_number, sqrt(Max(reduced_gravity, 0) * puff_length) / wind_speed, source=WORKBOOK
)
as_one_puff = Equation(whole_number, puff_number.expression, source=WORKBOOK)

plume_abscissa = Equation(
    plume_alpha, 0.2 * log(reduced_gravity**2 * volume_flow / wind_speed**5) / log(10), source=WORKBOOK
)
puff_abscissa = Equation(
    puff_alpha, 0.5 * log(reduced_gravity * puff_length / wind_speed**2) / log(10), source=WORKBOOK
)
slumping = Equation(buoyancy_length, reduced_gravity * volume_flow / wind_speed**3, source=WORKBOOK)
PLUME = (plume_abscissa, _last_curve("plume", plume_end, plume_length, plume_alpha), slumping)
PUFF = (puff_abscissa, _last_curve("puff", puff_end, puff_length, puff_alpha))
continuous = Equation(continuous_until, wind_speed * release_time / continuous_ratio, source=WORKBOOK)
instantaneous = Equation(instantaneous_from, wind_speed * release_time / instantaneous_ratio, source=WORKBOOK)

plume_chart = _chart(
    "plume",
    plume_ratio,
    plume_length,
    plume_alpha,
    tr("The formula holds under 30 lengths from the source."),
    Eq(plume_ratio, _NEAR_CONSTANT / (_NEAR_CONSTANT + (dense_travel / plume_length) ** 2)),
)
puff_chart = _chart("puff", puff_ratio, puff_length, puff_alpha, tr("Above 10 % it is extrapolated."))
as_plume = Equation(chart_ratio, plume_ratio, source=WORKBOOK, note=tr("The release is continuous here."))
as_puff = Equation(chart_ratio, puff_ratio, source=WORKBOOK, note=tr("The release is instantaneous."))
leaving = Procedure(
    name="britter-mcquaid-leaving",
    title=last_continuous_ratio.meaning,
    note=tr("From the plume's chart, or 1 off it. The cloud is no richer farther on."),
    inputs=(continuous_until, plume_length, plume_alpha),
    outputs=(last_continuous_ratio,),
    function=lambda *values: np.fmin(_read_chart("plume", *values), 1),
    source=BEYOND_WORKBOOK,
    tables=(_CURVES,),
)
as_late_puff = Equation(
    chart_ratio,
    Min(last_continuous_ratio, puff_ratio),
    source=BEYOND_WORKBOOK,
    note=tr("A finite release arrives here as a puff."),
)
as_worse = Equation(
    chart_ratio,
    Min(last_continuous_ratio, Max(plume_ratio, puff_ratio)),
    source=BEYOND_WORKBOOK,
    note=tr("The release is neither continuous nor instantaneous here."),
)
cold_gas = Equation(
    cloud_fraction,
    chart_ratio * coldness / (1 - chart_ratio + chart_ratio * coldness),
    source=WORKBOOK,
    note=tr("A cold gas swells as it warms. This is the workbook's r = φ/(φ + (1 − φ)·θ), solved for φ."),
)

plume_upwind = Equation(upwind_extent, plume_length / 2 + 2 * buoyancy_length, source=WORKBOOK)
plume_width = Equation(
    dense_width,
    plume_length + 8 * buoyancy_length + 2.5 * cbrt(buoyancy_length * dense_travel**2),
    source=WORKBOOK,
)
_slump = sqrt(reduced_gravity * source_volume) / wind_speed
puff_width = Equation(
    dense_width,
    sqrt(puff_length**2 + 3 * _slump * dense_travel),
    source=WORKBOOK,
    note=tr("The radius of a puff that slumps as b² = D² + 1.2·√(g₀·V)·t and drifts at 0.4·u."),
)
puff_upwind = Equation(
    upwind_extent,
    puff_length + Rational(3, 4) * _slump,
    source=FIRST_PRINCIPLES,
    note=tr("The rear of that puff goes no farther upwind."),
)
puff_passing = Equation(
    puff_passage,
    2 * dense_width / (0.4 * wind_speed),
    source=FIRST_PRINCIPLES,
    note=tr("Its diameter, at the speed of its drift."),
)

STEPS = (
    buoyancy,
    plume_scale,
    plume_number,
    whole_volume,
    puff_scale,
    puff_number,
    as_one_puff,
    *PLUME,
    *PUFF,
    continuous,
)
BRANCH_STEPS = (
    instantaneous,
    leaving,
    plume_chart,
    puff_chart,
    as_plume,
    as_puff,
    as_late_puff,
    as_worse,
    cold_gas,
    plume_upwind,
    plume_width,
    puff_upwind,
    puff_width,
)
