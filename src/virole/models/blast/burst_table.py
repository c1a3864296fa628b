"""The decay of a burst's leading shock, read in the table of solutions, and its inverse.

Between solved cases the table is read by polynomials; between radii, by straight lines on logarithmic axes.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from sympy import Derivative

from virole.core.equations import Eq, Procedure
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import ANY, Variable
from virole.data.coefficients import table
from virole.models.blast.shock_tube import air_gamma
from virole.models.blast.tank_burst import gamma

TABLE = table("gas-dynamics")

burst_strength = Variable("burst_strength", "Π", "", tr("burst overpressure over atmospheric pressure"))
sound_speed_ratio = Variable(
    "sound_speed_ratio", "a_r", "", tr("speed of sound in the air over that in the tank")
)
radii = Variable("radii", "n", "", tr("distance in radii of the hemisphere"))
attenuation = Variable("attenuation", "k", "", tr("overpressure over that of the starting shock"))

STATE = (air_gamma, sound_speed_ratio, gamma, burst_strength)
"""What a solution depends on. The table's rows run through its grid in this order."""

_STATE_COLUMNS = {variable: variable.name.rpartition(".")[2] for variable in STATE}
_RADIUS_COLUMNS = [column for column in TABLE.columns if column not in _STATE_COLUMNS.values()]
NODES = {variable: np.unique(TABLE.column(column)) for variable, column in _STATE_COLUMNS.items()}
RADII = np.array([1, *_RADIUS_COLUMNS], dtype=float)

_LOG_RADII = np.log(RADII)
# A cell is the attenuation times the radius. At the first radius, the hemisphere's own, it is 1.
_CELLS = np.column_stack([np.ones(len(TABLE.rows)), *map(TABLE.column, _RADIUS_COLUMNS)])
_LOG_ATTENUATIONS = np.log(_CELLS / RADII)
# Weak bursts all tend to one acoustic solution, so the strength's coordinate is linear below about 0.2.
_COORDINATES: dict[Variable, Callable[[Array], Array]] = {
    sound_speed_ratio: np.log,
    burst_strength: lambda strength: np.log(strength + 0.2),
}
_BLOCK = 4096  # cases read at once, which bounds the memory taken


def outside(variable: Variable, value: Array) -> np.typing.NDArray[np.bool_]:
    """Where one of the `STATE` is past the table's ends by more than rounding."""
    nodes = NODES[variable]
    return np.asarray(~((value >= nodes[0] * (1 - 1e-9)) & (value <= nodes[-1] * (1 + 1e-9))))


def _weights(variable: Variable, value: Array) -> Array:
    """Lagrange's weights of the nodes, one row a case; NaN outside them."""
    coordinate = _COORDINATES.get(variable, np.asarray)
    nodes, x = coordinate(NODES[variable]), coordinate(value)
    weights = np.ones((len(nodes), len(x)))
    for index, other in enumerate(nodes):
        rest = np.arange(len(nodes)) != index
        weights[rest] *= (x - other) / (nodes[rest, np.newaxis] - other)
    return np.where(outside(variable, value), np.nan, weights).T


def _curves(state: Array) -> Array:
    """The logarithm of the attenuation at each of the `RADII`, one row a case."""
    weights = np.ones((state.shape[1], 1))
    for variable, value in zip(STATE, state, strict=True):
        weights = (weights[:, :, np.newaxis] * _weights(variable, value)[:, np.newaxis]).reshape(
            len(value), -1
        )
    return np.asarray(weights @ _LOG_ATTENUATIONS)


def _interpolate(x: Array, xs: Array, ys: Array) -> Array:
    """For each row, ``ys`` at ``x`` between the rising ``xs``; NaN off their ends."""
    xs, ys = np.broadcast_arrays(xs, ys)
    row, after = np.arange(len(x)), np.clip((xs < x[:, np.newaxis]).sum(axis=1), 1, xs.shape[1] - 1)
    share = (x - xs[row, after - 1]) / (xs[row, after] - xs[row, after - 1])
    share = np.where(np.abs(share - 0.5) <= 0.5 + 1e-9, share, np.nan)
    return np.asarray(ys[row, after - 1] + share * (ys[row, after] - ys[row, after - 1]))


def _read(look_up: Callable[[Array, Array], Array], *values: Array) -> Array:
    """Apply ``look_up`` to the logarithm of the first value and to the curves of the others, the `STATE`."""
    spread = np.array(np.broadcast_arrays(*values), dtype=float)
    flat = spread.reshape(len(values), -1)
    blocks = (flat[:, first : first + _BLOCK] for first in range(0, flat.shape[1], _BLOCK))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        found = [look_up(np.log(block[0]), _curves(block[1:])) for block in blocks]
    return np.asarray(np.exp(np.concatenate(found)).reshape(spread.shape[1:]))


def attenuation_at(distance: Array, *state: Array) -> Array:
    """At a distance in radii; NaN within the hemisphere and outside the table."""
    return _read(lambda x, curves: _interpolate(x, _LOG_RADII, curves), distance, *state)


def radii_at(share: Array, *state: Array) -> Array:
    """Where the shock is down to this share of the starting one; NaN above 1 and outside the table."""
    return _read(lambda x, curves: _interpolate(-x, -curves, _LOG_RADII), share, *state)


_r = Variable("r", "r", "m", tr("radius"))
_t = Variable("t", "t", "s", tr("time"))
_rho = Variable("rho", "ρ", "kg/m^3", tr("density"))
_u = Variable("u", "u", "m/s", tr("velocity"), ANY)
_p = Variable("p", "p", "Pa", tr("pressure"), gauge=True)
_e = Variable("e", "e", "J/m^3", tr("energy in a unit of volume"))
_EULER = (
    Eq(Derivative(_rho, _t), -Derivative(_r**2 * _rho * _u, _r) / _r**2),
    Eq(Derivative(_rho * _u, _t), -Derivative(_r**2 * _rho * _u**2, _r) / _r**2 - Derivative(_p, _r)),
    Eq(Derivative(_e, _t), -Derivative(_r**2 * _u * (_e + _p), _r) / _r**2),
    Eq(_e, _p / (gamma - 1) + _rho * _u**2 / 2),
)

inverse = Procedure(
    name="burst-decay-inverse",
    title=tr("distance at which the shock is down to the threshold"),
    note=tr("Read in the table of solutions of the spherical Euler equations."),
    inputs=(attenuation, *STATE),
    outputs=(radii,),
    function=radii_at,
    tables=(TABLE,),
    source=TABLE.source,
)
curve = Procedure(
    name="burst-decay",
    title=tr("decay of the shock with distance"),
    note=tr(
        "Read in the table of solutions of these equations, whose derivatives are partial. They govern the density ρ, "
        "the velocity u, the pressure p and the energy e of the gas, and of the air with its own γ."
    ),
    inputs=(radii, *STATE),
    outputs=(attenuation,),
    function=attenuation_at,
    relations=_EULER,
    tables=(TABLE,),
    source=TABLE.source,
)
