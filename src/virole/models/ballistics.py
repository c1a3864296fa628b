"""The flight of a fragment through air: the equations of motion, then the thesis's closed form."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

from sympy import Derivative, atan, cbrt, cos, exp, log, sin, sqrt

from virole.core.equations import Eq, Equation, Procedure
from virole.core.kernels import kernel
from virole.core.sources import OWN_STEP
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import ANY, NON_NEGATIVE, Bounds, Variable
from virole.data.bibliography import source
from virole.data.hypotheses import hypothesis
from virole.models.tank import height

THESIS = source("boumerdes-2016").at("§V.7.6")
_LAUNCH = THESIS.step(tr("launch angle"))
_RISE = THESIS.step(tr("rise to the apex"))
_FALL = THESIS.step(tr("fall to the ground"))

gravity = hypothesis("ambient.gravity")
clancey_constant = hypothesis("missile.clancey_constant")
drag_coefficient = hypothesis("missile.drag_coefficient")
lift_to_drag = hypothesis("missile.lift_to_drag")
lowest_angle = hypothesis("missile.lowest_angle")
highest_angle = hypothesis("missile.highest_angle")

mass = Variable("missile_mass", "M_mis", "kg", tr("mass of the roof"))
launch_speed = Variable("launch_speed", "V_mis", "m/s", tr("launch speed"))
launch_angle = Variable(
    "launch_angle", "α", "rad", tr("launch angle"), Bounds(0, math.pi / 2, low_open=True), shown="deg"
)
inverse_gravity = Variable("inverse_gravity", "k_g", "s^2/m", tr("inverse of gravity"))
drag = Variable("drag", "C", "s^2/m^2", tr("drag over gravity"))
upward_speed = Variable("upward_speed", "V_0", "m/s", tr("vertical launch speed"))
forward_speed = Variable("forward_speed", "U_0", "m/s", tr("horizontal launch speed"), NON_NEGATIVE)
rise_time = Variable("rise_time", "t_1", "s", tr("time to the apex"))
apex = Variable("apex", "Z_1", "m", tr("height of the apex"))
fall_speed = Variable("fall_speed", "V_2", "m/s", tr("vertical speed at impact"))
flight_time = Variable("flight_time", "t_2", "s", tr("time of flight"))
impact_speed = Variable("impact_speed", "V_imp", "m/s", tr("speed at impact"))
reach = Variable("range", "R_mis", "m", tr("range", "ballistics"))

# The coupled equations. The thesis prints the lift of the horizontal one with a plus sign; lift is
# square to the path, so it needs a minus.
time = Variable("time", "t", "s", tr("time"))
u = Variable("u", "U", "m/s", tr("horizontal speed"), ANY)
v = Variable("v", "V", "m/s", tr("vertical speed"), ANY)
coupled_range = Variable("coupled_range", "R_c", "m", tr("range by the coupled equations"))
coupled_apex = Variable("coupled_apex", "Z_c", "m", tr("apex by the coupled equations"))
_braking = gravity * drag * sqrt(u**2 + v**2)
MOTION = (
    Eq(Derivative(u, time), -_braking * (u + lift_to_drag * v)),
    Eq(Derivative(v, time), -gravity - _braking * (v - lift_to_drag * u)),
)


@cache
def _accelerations() -> list[Callable[..., Array]]:
    return [kernel((u, v, drag, gravity, lift_to_drag), equation.rhs) for equation in MOTION]


def _fly(forward_start: float, upward_start: float, start_height: float, *air: float) -> tuple[float, float]:
    """The range and the height of the apex. The state is x, z, U and V."""
    from scipy.integrate import solve_ivp

    def slopes(_: float, state: Array) -> list[Array]:
        return [state[2], state[3], *(each(state[2], state[3], *air) for each in _accelerations())]

    def ground(_: float, state: Array) -> float:
        return float(state[1])

    ground.terminal = True  # type: ignore[attr-defined]
    start = [0.0, start_height, forward_start, upward_start]
    flight = solve_ivp(
        slopes,
        (0, math.inf),
        start,
        "DOP853",
        events=(ground, lambda _, state: state[3]),
        rtol=1e-10,
        atol=1e-10,
    )
    landed, summits = flight.y_events
    return abs(landed[0][0]), max((state[1] for state in summits), default=start_height)


coupled_flight = Procedure(
    name="coupled-flight",
    title=tr("flight with coupled drag and lift"),
    note=tr(
        "Integrated from the top of the shell to the ground. The closed form brakes each axis by its own speed alone."
    ),
    inputs=(forward_speed, upward_speed, height, drag, gravity, lift_to_drag),
    outputs=(coupled_range, coupled_apex),
    function=_fly,
    relations=MOTION,
    elementwise=True,
    source=THESIS.step(tr("equations of motion")),
)

# The simplified equations.
gravity_inverted = Equation(
    inverse_gravity,
    1 / gravity,
    source=THESIS.step(tr("simplified equations")),
    note=tr("The thesis rounds it to 0.102."),
)
clancey = Equation(
    drag,
    clancey_constant * drag_coefficient / (gravity * cbrt(mass)),
    source=THESIS.step(tr("Clancey's relation")),
)
upward = Equation(upward_speed, launch_speed * sin(launch_angle), source=_LAUNCH)
forward = Equation(forward_speed, launch_speed * cos(launch_angle), source=_LAUNCH)
rise = Equation(rise_time, inverse_gravity * atan(sqrt(drag) * upward_speed) / sqrt(drag), source=_RISE)
summit = Equation(apex, inverse_gravity * log(1 + drag * upward_speed**2) / (2 * drag) + height, source=_RISE)
fall = Equation(fall_speed, sqrt((1 - exp(-2 * gravity * drag * apex)) / drag), source=_FALL)
landing = Equation(
    flight_time,
    rise_time
    + inverse_gravity * log((1 + fall_speed * sqrt(drag)) / (1 - fall_speed * sqrt(drag))) / (2 * sqrt(drag)),
    source=_FALL,
)
_slowing = 1 + gravity * forward_speed * flight_time * drag
impact = Equation(impact_speed, sqrt(forward_speed**2 / _slowing**2 + fall_speed**2), source=_FALL)
throw = Equation(reach, inverse_gravity * log(_slowing) / drag, source=THESIS.step(tr("range")))

TRAJECTORY = (upward, forward, rise, summit, fall, landing, impact, throw)

# The worst angle.
worst_angle = Variable("worst_angle", "α_w", "rad", tr("worst launch angle"), shown="deg")
worst_range = Variable("worst_range", "R_max", "m", tr("range at the worst angle"))
_FLIGHT = (launch_speed, drag, height, gravity, inverse_gravity)


@cache
def _range_by_angle() -> Callable[..., Array]:
    expression = reach
    for equation in reversed(TRAJECTORY):
        expression = expression.xreplace({equation.output: equation.expression})
    return kernel((launch_angle, *_FLIGHT), expression)


def _longest_throw(lowest: float, highest: float, *flight: float) -> tuple[float, float]:
    """The angle that throws farthest, and that range.

    Brent's method stops within 1e-5 rad. `find_maximum` would give the same range, but other digits of an angle
    between the two ends, which the fingerprints of stored results hold.
    """
    from scipy.optimize import minimize_scalar

    def range_at(angle: float) -> float:
        return float(_range_by_angle()(angle, *flight))

    inside = minimize_scalar(lambda angle: -range_at(angle), bounds=(lowest, highest), method="bounded").x
    angle = max((lowest, highest, inside), key=range_at)
    return angle, range_at(angle)


worst_case = Procedure(
    name="worst-launch-angle",
    title=worst_angle.meaning,
    note=tr("The closed form's longest range between the lowest and the highest angle."),
    inputs=(lowest_angle, highest_angle, *_FLIGHT),
    outputs=(worst_angle, worst_range),
    function=_longest_throw,
    elementwise=True,
    source=THESIS.step(OWN_STEP),
)
