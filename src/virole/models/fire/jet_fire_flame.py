"""The flame of a jet as a frustum (Chamberlain 1987, with Cook's two-phase changes)."""

from __future__ import annotations

import math
import re

import numpy as np
from sympy import Abs, Mul, Piecewise, Pow, Rational, cbrt, cos, exp, pi, sin, sqrt

from virole.core.calculation import Calculation
from virole.core.equations import Eq, Equation, Max, Min, Procedure
from virole.core.solvers import find_root
from virole.core.text import Text, tr
from virole.core.units import Array, Mask
from virole.core.variables import NON_NEGATIVE, Bounds, Variable, as_words
from virole.data.hypotheses import hypothesis
from virole.models import products
from virole.models.fire.jet_fire_discharge import (
    CHAMBERLAIN,
    COOK,
    PRINCIPLES,
    air_pressure,
    gas_constant,
    jet_density,
    jet_speed,
    mass_flow,
    molar_mass,
)
from virole.models.fire.jet_fire_phase import by_phase
from virole.models.fire.radiation import air_temperature

gravity = hypothesis("ambient.gravity")
base_width_form = hypothesis("jet_fire.base_width_form")
angle_terms = hypothesis("jet_fire.angle_terms")
steady_wind = hypothesis("jet_fire.steady_wind")
radiating_shape = hypothesis("jet_fire.radiating_shape")

formula = products.product_property("formula")

wind_speed = Variable("wind_speed", "u_w", "m/s", tr("wind speed"), Bounds(0, 50))
release_angle = Variable(
    "release_angle",
    "θ",
    "rad",
    tr("angle of the jet above the downwind horizontal"),
    Bounds(0, math.pi * (1 + 1e-12)),
    shown="deg",
)


def _number(name: str, symbol: str, meaning: Text) -> Variable:
    return Variable(name, symbol, "", meaning, NON_NEGATIVE)


def _length(name: str, symbol: str, meaning: Text) -> Variable:
    return Variable(name, symbol, "m", meaning, Bounds(1e-5, 1e4))


fuel_fraction = Variable(
    "stoichiometric_mass_fraction",
    "W",
    "",
    tr("mass fraction of fuel in a stoichiometric mixture"),
    Bounds(0.001, 1),
)
air_density = Variable("air_density", "ρ_a", "kg/m^3", tr("density of the air"), Bounds(0.1, 10))
speed_ratio = _number("speed_ratio", "R_w", tr("wind speed over jet speed"))
source_diameter = _length("source_diameter", "D_s", tr("effective diameter of the source"))
source_richardson = Variable(
    "source_richardson", "Ri_s", "", tr("Richardson number of the source"), Bounds(1e-6, 1e3)
)
reduced_length = Variable("reduced_length", "Y", "", tr("reduced length of the flame"), Bounds(1, 1e5))
still_length = _length("still_air_length", "L_0", tr("length of the flame in still air"))
flame_length = _length("flame_length", "L_b", tr("length of the flame, from the hole to the tip"))
length_angle = Variable(
    "length_angle", "θ_L", "rad", tr("angle that sets the flame's length"), release_angle.bounds, shown="deg"
)
richardson = Variable("richardson", "Ri", "", tr("Richardson number of the flame"))
wind_push = _number("wind_push", "N", tr("wind's term in the angle of the flame"))
tilt = Variable(
    "tilt",
    "α",
    "rad",
    tr("angle of the flame to the hole's axis"),
    Bounds(-math.pi / 2, math.pi),
    shown="deg",
)
lift_off_factor = Variable("lift_off_factor", "K", "", tr("lift-off factor"), Bounds(0, 1, high_open=True))
lift_off = Variable("lift_off", "b", "m", tr("lift-off of the flame"), NON_NEGATIVE)
frustum_length = _length("frustum_length", "R_l", tr("length of the frustum"))
base_exponent = _number("base_exponent", "X", tr("exponent of the base's width"))
base_width = _length("base_width", "W_1", tr("width of the flame's base"))
tip_width = _length("tip_width", "W_2", tr("width of the flame's tip"))


# The source.
paraffin = Equation(
    fuel_fraction,
    molar_mass / (15.816 * molar_mass + 0.0395),
    source=CHAMBERLAIN,
    note=tr("For paraffins."),
    fit_units={molar_mass: "kg/mol"},
)
ideal_air = Equation(
    air_density,
    air_pressure * hypothesis("ambient.air_molar_mass") / (gas_constant * air_temperature),
    source=PRINCIPLES,
)
wind_ratio = Equation(speed_ratio, wind_speed / jet_speed, source=CHAMBERLAIN)
gas_source = Equation(
    source_diameter, sqrt(4 * mass_flow / (pi * air_density * jet_speed), evaluate=False), source=CHAMBERLAIN
)
two_phase_source = Equation(
    source_diameter,
    sqrt(4 * mass_flow / (pi * jet_density * jet_speed), evaluate=False),
    source=COOK,
    note=tr("Two-phase jet. Cook writes it with the jet's radius, which cancels out."),
)

# The length, in still air and then in the wind.
buoyancy = Equation(
    source_richardson, cbrt(gravity * source_diameter / jet_speed**2, evaluate=False), source=CHAMBERLAIN
)

_BUOYANT, _FORCED, _MIXING = 0.024, 0.2, 2.85


def _reduced_length(number: Array, fraction: Array) -> Array:
    """Solved for s = Y^(1/3). The root is under the s at which either term alone makes the total."""
    buoyant, total = _BUOYANT * number, (_MIXING / fraction) ** (2 / 3)
    most = np.minimum((total / buoyant) ** (1 / 5), np.sqrt(total / _FORCED))
    root, _ = find_root(lambda s: (buoyant * s * s * s + _FORCED) * s * s <= total, 0, most)
    return root**3


kalghatgi = Procedure(
    name="reduced-flame-length",
    title=reduced_length.meaning,
    note=tr("Solved by bisection."),
    inputs=(source_richardson, fuel_fraction),
    outputs=(reduced_length,),
    relations=(
        Eq(
            _BUOYANT * source_richardson * reduced_length ** Rational(5, 3)
            + _FORCED * reduced_length ** Rational(2, 3),
            Pow(_MIXING / fuel_fraction, Rational(2, 3), evaluate=False),
        ),
    ),
    function=_reduced_length,
    source=CHAMBERLAIN,
)
still_air = Equation(still_length, reduced_length * source_diameter, source=CHAMBERLAIN)
_mirrored = release_angle + (pi - 2 * release_angle) * Max(0, 1 - wind_speed / steady_wind)
_NO_DOWNWIND = tr(
    "Chamberlain's length depends on the angle from downwind, which still air does not have. In a light wind the "
    "angle also moves towards its mirror image: both flames are computed, and the farther governs."
)
own_angle = Equation(length_angle, release_angle, source=CHAMBERLAIN)
longer = Equation(length_angle, Min(release_angle, _mirrored), source=PRINCIPLES, note=_NO_DOWNWIND)
shorter = Equation(length_angle, Max(release_angle, _mirrored), source=PRINCIPLES, note=_NO_DOWNWIND)
in_wind = Equation(
    flame_length,
    still_length
    * (0.51 * exp(-0.4 * wind_speed) + 0.49)
    * (1 - Mul(0.00607, length_angle - 90, evaluate=False)),
    source=CHAMBERLAIN,
    fit_units={flame_length: "m", still_length: "m", wind_speed: "m/s", length_angle: "deg"},
)

# The tilt.
flame_buoyancy = Equation(richardson, source_richardson * still_length / source_diameter, source=CHAMBERLAIN)
push = Equation(
    wind_push,
    Piecewise((8000 * speed_ratio, speed_ratio <= 0.05), (134 + 1726 * sqrt(speed_ratio - 0.026), True)),
    source=CHAMBERLAIN,
)
_bent = (release_angle - 90) * (1 - exp(-25.6 * speed_ratio)) + wind_push / richardson
bending = Equation(
    tilt,
    Min(release_angle, _bent),
    source=CHAMBERLAIN,
    note=tr(
        "The cap at θ is not Chamberlain's: it keeps the wind from bending the flame below the horizontal."
    ),
    fit_units={tilt: "deg", release_angle: "deg"},
)
bending_down = Equation(
    tilt,
    Min(release_angle, Max(0, _bent)),
    source=CHAMBERLAIN,
    note=tr(
        "The bounds are Virole's own: the wind neither raises a flame above the jet's axis nor bends it below the horizontal."
    ),
    fit_units=bending.fit_units,
)

# The lift-off, and the length that is left for the frustum.
lifting = Equation(lift_off_factor, 0.185 * exp(-20 * speed_ratio) + 0.015, source=CHAMBERLAIN)
gas_lift_off = Equation(
    lift_off,
    Piecewise(
        (flame_length * sin(lift_off_factor * tilt) / sin(tilt), Abs(tilt) > 0),
        (lift_off_factor * flame_length, True),
    ),
    source=CHAMBERLAIN,
)
two_phase_lift_off = Equation(lift_off, 0.015 * flame_length, source=COOK, note=tr("Two-phase jet."))
triangle = Equation(
    frustum_length,
    sqrt(flame_length**2 - lift_off**2 * sin(tilt) ** 2) - lift_off * cos(tilt),
    source=CHAMBERLAIN,
)

# The widths.
_wind_term = (1000 * exp(-100 * speed_ratio) + 0.8) * speed_ratio
BASE_EXPONENT = {
    "product": Equation(base_exponent, source_richardson * _wind_term, source=CHAMBERLAIN),
    "power": Equation(
        base_exponent,
        source_richardson**_wind_term,
        source=CHAMBERLAIN,
        note=tr("The form that replays the Yellow Book."),
    ),
}
base = Equation(
    base_width,
    source_diameter
    * (13.5 * exp(-6 * speed_ratio) + 1.5)
    * (1 - (1 - sqrt(air_density / jet_density) / 15) * exp(-70 * base_exponent)),
    source=CHAMBERLAIN,
)
tip = Equation(
    tip_width,
    flame_length * (0.18 * exp(-1.5 * speed_ratio) + 0.31) * (1 - 0.47 * exp(-25 * speed_ratio)),
    source=CHAMBERLAIN,
)

_STILL_AIR = (buoyancy, kalghatgi, still_air, flame_buoyancy)
FRUSTUM_STEPS = (
    in_wind, lifting, gas_lift_off, two_phase_lift_off, triangle, *BASE_EXPONENT.values(), base, tip,
)  # fmt: skip
TILT_STEPS = (own_angle, longer, push, bending, bending_down)
STEPS: tuple[Equation | Procedure, ...] = (
    paraffin, ideal_air, wind_ratio, gas_source, two_phase_source, *_STILL_AIR, *TILT_STEPS, *FRUSTUM_STEPS,
)  # fmt: skip

_HYDROGEN = tr(
    "The flame was fitted to hydrocarbons, and Virole has checked it against no hydrogen fire. A large hydrogen flame "
    "may radiate more than its radiated_fraction, and the blast of a late ignition, which may reach farther, is not computed."
)
_KEPT_ON_AXIS = tr(
    "Chamberlain's tilt would raise this flame above the jet's axis. It is kept on the axis, nearer to the ground. The "
    "set chamberlain-1987 gives his own reading."
)


def _is_paraffin(chemical_formula: str) -> bool:
    atoms = re.fullmatch(r"C(\d{0,3})H(\d{1,3})", chemical_formula)
    return atoms is not None and int(atoms[2]) == 2 * int(atoms[1] or 1) + 2


def solve_source(c: Calculation, liquid: Mask) -> None:
    """From the expanded jet to the length of its flame in still air."""
    written = as_words(products.property_value(c, formula)) if products.knows(c, formula) else ""
    if written == "H2":
        c.warn("hydrogen", _HYDROGEN, level="unsafe")
    elif written and not _is_paraffin(written):
        text = tr(
            "The product is not a paraffin, for which the model was fitted. Check stoichiometric_mass_fraction and "
            "radiated_fraction, which can both be given."
        )
        c.warn("not-a-paraffin", text)
    c.solve(paraffin, ideal_air, wind_ratio)
    by_phase(
        c,
        liquid,
        (source_diameter,),
        gas=lambda: c.solve(gas_source),
        two_phase=lambda: c.solve(two_phase_source),
    )
    c.solve(*_STILL_AIR)


def solve_angles(c: Calculation) -> None:
    """The angle that sets the length, and the tilt."""
    if c.words(angle_terms) == "published":
        c.solve(own_angle, push, bending)
        return
    c.solve(longer, push, bending_down)
    if not c.given(tilt):
        (published,) = bending.evaluate(*map(c.value, bending.inputs))
        c.warn("kept-on-axis", _KEPT_ON_AXIS, when=published < 0, level="info")


def solve_frustum(c: Calculation, liquid: Mask) -> None:
    """From the angles to the frustum's length and widths."""
    c.solve(in_wind)
    by_phase(
        c,
        liquid,
        (lift_off,),
        gas=lambda: c.solve(lifting, gas_lift_off),
        two_phase=lambda: c.solve(two_phase_lift_off),
    )
    c.refuse(
        tr(
            "the flame would lift off by more than its length, as when the wind blows a weak jet back: "
            "this is outside Chamberlain's model."
        ),
        when=c[lift_off] >= c[flame_length],
    )
    c.solve(triangle, BASE_EXPONENT[c.words(base_width_form)], base, tip)
