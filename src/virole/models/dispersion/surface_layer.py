"""The wind near the ground, for a stability class and a roughness, as DEGADIS describes it."""

from __future__ import annotations

import numpy as np
from sympy import Expr, Integral, Piecewise, Rational, atan, log, pi

from virole.core.declarations import Input
from virole.core.equations import Eq, Equation, Max, Min, Procedure
from virole.core.solvers import find_root
from virole.core.sources import CLAUSE_NOT_KNOWN, OWN_STEP
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import ANY, NON_NEGATIVE, Bounds, Variable
from virole.core.zones import point_z
from virole.data.bibliography import source
from virole.data.coefficients import table
from virole.data.hypotheses import hypothesis
from virole.models.dispersion.spread import look_up, roughness
from virole.models.dispersion.systems import System
from virole.models.dispersion.weather import FIRST_PRINCIPLES, Weather, standard_wind, wind_speed

DEGADIS = source("degadis").at(CLAUSE_NOT_KNOWN)
CLOSURE = source("virole-slab").at(OWN_STEP)

karman = hypothesis("slab.karman")
standard_height = hypothesis("slab.wind_height")
stable_slope = hypothesis("slab.stable_slope")
_unstable = hypothesis("slab.unstable_wind")
_lowest, _scale = hypothesis("slab.lowest_fit"), hypothesis("slab.fit_scale")

_OF_CLASS = tr("coefficient {c} of the stability class")
of_class = {
    column: Variable(name, symbol, "", _OF_CLASS.format(c=column), ANY if column == "sign" else NON_NEGATIVE)
    for column, name, symbol in (
        ("sign", "stability_sign", "s_L"),
        ("a_L", "obukhov_factor", "a_L"),
        ("p_L", "obukhov_power", "p_L"),
        ("δ", "crosswind_factor", "δ"),
        ("a_x", "alongwind_factor", "a_x"),
        ("p_x", "alongwind_power", "p_x"),
    )
}
inverse_length = Variable(
    "inverse_obukhov_length", "λ", "1/m", tr("inverse of the Monin-Obukhov length"), Bounds(-1, 1)
)
friction_speed = Variable("friction_speed", "u_τ", "m/s", tr("friction velocity"), Bounds(1e-3, 20))
wind_exponent = Variable("wind_exponent", "α", "", tr("exponent of the wind's power law"), Bounds(0.01, 1.5))
wind_height = Variable(
    "wind_height", "z_m", "m", tr("height of that wind, in place of 10 m"), Bounds(0.5, 50)
)
_wind_there = Variable("wind_there", "u_z", "m/s", tr("wind at a height"))


_root = Variable("unstable_root", "χ", "", tr("term of the profile in unstable air"))
_correction = Variable(
    "stability_correction", "ψ", "", tr("correction of the wind's profile for stability"), ANY
)


def _corrections(height: Variable) -> tuple[Equation, Equation]:
    unstable = 2 * log((1 + _root) / 2) + log((1 + _root**2) / 2) - 2 * atan(_root) + pi / 2
    return (
        Equation(_root, (1 - _unstable * height * Min(inverse_length, 0)) ** Rational(1, 4), source=DEGADIS),
        Equation(
            _correction,
            Piecewise((unstable, inverse_length < 0), (-stable_slope * height * inverse_length, True)),
            source=DEGADIS,
        ),
    )


def _logarithmic(height: Variable) -> Expr:
    return log(1 + height / roughness) - _correction


classes = look_up(
    "degadis-classes", tr("coefficients of the stability class"), table("degadis-classes"), of_class
)
obukhov = Equation(
    inverse_length,
    of_class["sign"] / (of_class["a_L"] * roughness ** of_class["p_L"]),
    source=DEGADIS,
    fit_units={inverse_length: "1/m", roughness: "m"},
)
friction = Equation(friction_speed, karman * standard_wind / _logarithmic(standard_height), source=DEGADIS)
_PROFILE = (
    *_corrections(point_z),
    Equation(_wind_there, friction_speed / karman * _logarithmic(point_z), source=DEGADIS),
)
_profile = System(_PROFILE, (_wind_there,))
_FITTED_ON = tuple(v for v in _profile.inputs if v is not point_z)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def _fit(wind: Array, top: Array, lowest: Array, scale: Array, *others: Array) -> Array:
    given = {v.name: value[..., np.newaxis] for v, value in zip(_FITTED_ON, others, strict=True)}
    wind, top, lowest, scale = (value[..., np.newaxis] for value in (wind, top, lowest, scale))
    span = np.log(np.maximum(lowest, given[roughness.name]) / top)
    logs = span * (_NODES + 1) / 2  # ln(z/z_u)
    z = top * np.exp(logs)
    (true,) = _profile({**given, point_z.name: z})
    weights = _WEIGHTS * z * logs / (scale + z)

    def too_flat(exponent: Array) -> Array:
        law = wind * np.exp(exponent[..., np.newaxis] * logs)
        return np.asarray((weights * (true - law) * law).sum(axis=-1) > 0)

    return find_root(too_flat, wind_exponent.bounds.low, wind_exponent.bounds.high, rounds=32)[0]


_law = standard_wind * (point_z / standard_height) ** wind_exponent
power_law = Procedure(
    name="wind-power-law",
    title=wind_exponent.meaning,
    note=tr(
        "The power law nearest to the logarithmic profile, by weighted least squares. Unlike DEGADIS, Virole lets the "
        "exponent pass 0.5, as it must over rough ground in stable air."
    ),
    inputs=(standard_wind, standard_height, _lowest, _scale, *_FITTED_ON),
    outputs=(wind_exponent,),
    function=_fit,
    source=DEGADIS,
    relations=(
        *System.relations(_PROFILE),
        Eq(
            Integral(
                (_wind_there - _law) * _law * log(point_z / standard_height) / (_scale + point_z),
                (point_z, Max(_lowest, roughness), standard_height),
            ),
            0,
        ),
    ),
)


def _at_standard_height(wind: Array, measured_at: Array, top: Array, *others: Array) -> Array:
    given = {v.name: x for v, x in zip(_SHAPED_BY, others, strict=True)} | {friction_speed.name: 1.0}
    (wanted,), (measured,) = (_profile({**given, point_z.name: z}) for z in (top, measured_at))
    return np.asarray(wind * wanted / measured)


_SHAPED_BY = tuple(v for v in _FITTED_ON if v is not friction_speed)
_as_given = Equation(standard_wind, wind_speed, source=FIRST_PRINCIPLES)
_converted = Procedure(
    name="standard-wind",
    title=standard_wind.meaning,
    note=tr("Read on the profile that passes through the measured wind, for this class and this roughness."),
    inputs=(wind_speed, wind_height, standard_height, *_SHAPED_BY),
    outputs=(standard_wind,),
    function=_at_standard_height,
    source=DEGADIS,
    relations=System.relations(_PROFILE),
)
_FROM_THE_WIND = (*_corrections(standard_height), friction, power_law)
STEPS = (classes, obukhov, _as_given, _converted, *_FROM_THE_WIND)
INPUT = Input(
    wind_height,
    role="weather",
    required=False,
    aliases=("hauteur de mesure du vent", "anemometer height"),
    help=tr("Give it if wind_speed was not measured at 10 m."),
)


def describe(w: Weather) -> None:
    """Solve the wind's profile in this weather."""
    c = w.trunk
    if measured := c.given(wind_height):
        text = tr(
            "wind_height is the height of wind_speed, and 3F and 5D are at 10 m. Give stability and wind_speed with it."
        )
        c.refuse(text, when=not c.given(wind_speed))
        text = tr(
            "a wind measured no higher than the roughness says nothing of the wind above. Check wind_height, and give the site's roughness."
        )
        c.refuse(text, when=c[wind_height] <= c[roughness])
    w.solve(classes, obukhov, _converted if measured else _as_given, *_FROM_THE_WIND)
