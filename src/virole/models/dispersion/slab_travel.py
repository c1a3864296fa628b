"""The slab followed down the wind: its equations integrated once, then read at any distance."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen
from sympy import Derivative

from virole.core.equations import Eq, Procedure
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import Variable
from virole.data.hypotheses import hypothesis
from virole.models.dispersion import mixing, slab
from virole.models.dispersion.mixing import chill, content, crowding
from virole.models.dispersion.pool_evaporation import molar_mass
from virole.models.dispersion.slab import advance, place
from virole.models.dispersion.slab_source import blanket_radius, first_altitude, first_cold, first_depth
from virole.models.dispersion.storage import heat_deficit
from virole.models.dispersion.surface_layer import CLOSURE
from virole.models.dispersion.systems import System, one_by_one_if_few
from virole.models.dispersion.weather import air_molar_mass
from virole.models.remembering import remembered

end = hypothesis("slab.farthest")
steps = hypothesis("slab.steps")
edge = Variable("source_edge", "x_0", "m", tr("distance at which the cloud leaves the source"))

STATE = (
    slab.depth,
    slab.cold_left,
    slab.altitude,
    slab.slumped_width,
    slab.slumped_length,
    slab.blur,
    slab.age,
)
_RATES = (
    slab.deepening,
    slab.warming,
    slab.settling,
    slab.widening,
    slab.lengthening,
    slab.blurring,
    advance,
)
_NAMES = tuple(variable.name for variable in STATE)
_content = System(slab.GEOMETRY, (content,))
_rates = System((*slab.GEOMETRY, *slab.RATES), _RATES)
INPUTS = tuple(
    v
    for v in dict.fromkeys(
        (
            edge,
            blanket_radius,
            first_depth,
            first_cold,
            first_altitude,
            *_rates.inputs,
            *mixing.INPUTS,
            end,
            steps,
        )
    )
    if v not in (*STATE, place, chill, crowding)
)
_SHARP = 1e-3  # the first blur of the sides, over the width: not nil, since the width is divided by it


def _state(values: Mapping[str, Any], y: Sequence[Any], exp: Any) -> tuple[Any, ...]:
    """The first three are integrated as logarithms, which keeps them positive."""
    return (exp(y[0]), exp(y[1]), values[first_altitude.name] * exp(y[2]), *y[3:])


@frozen(eq=False)
class Path:
    """The state and its slope at equal steps of ln(1 + (x − x₀)/scale): by variable, then step and case."""

    given: Mapping[str, Array]
    scale: Array
    step: Array
    count: int
    states: Array
    slopes: Array

    def at(self, distance: Array) -> tuple[Array, ...]:
        """By Hermite's cubic. Over the source, the state is that at its edge."""
        position = np.log1p(np.maximum(distance - self.given[edge.name], 0) / self.scale) / self.step
        rank = np.fmin(position, self.count - 1).astype(int)
        t, cases = np.minimum(position - rank, 1), self.scale.size
        left = rank * cases + np.arange(cases).reshape(self.scale.shape)
        near, far, leaving, arriving = (
            table.take(end, axis=1) for table in (self.states, self.slopes) for end in (left, left + cases)
        )
        rise = far - near
        y = near + t * (rise + (1 - t) * ((1 - t) * leaving - t * arriving - (1 - 2 * t) * rise))
        y[3:] = np.maximum(y[3:], near[3:])  # these only grow
        return _state(self.given, list(y), np.exp)

    def distances(self, parts: int) -> Array:
        """The places of the steps, each cut in ``parts``, on a first axis."""
        ranks = (np.arange(self.count * parts + 1) / parts).reshape(-1, *(1,) * self.scale.ndim)
        return self.given[edge.name] + self.scale * np.expm1(ranks * self.step)


@remembered(INPUTS)
def path(given: Mapping[str, Array]) -> Path:
    count = np.round(np.max(given[steps.name]))
    scale, step, *tables = _integrate(*(count if v is steps else given[v.name] for v in INPUTS))
    by_variable = (np.moveaxis(each, 1, 0).reshape(len(STATE), -1) for each in tables)
    return Path(given, scale, step, int(count), *by_variable)


@one_by_one_if_few
def _integrate(*inputs: Array) -> tuple[Array, ...]:
    """Runge and Kutta's fourth-order rule, in a fixed number of steps, so that the result is smooth in the inputs."""
    given = {v.name: value for v, value in zip(INPUTS, inputs, strict=True)}
    cases = np.broadcast_shapes(*(value.shape for value in given.values()))
    floats = not cases
    exp = math.exp if floats else np.exp
    values: dict[str, Any] = {name: float(value) if floats else value for name, value in given.items()}
    line, origin, radius = mixing.line(given), values[edge.name], values[blanket_radius.name]

    def gradient(travelled: Any, y: Sequence[Any], factor: Any) -> list[Any]:
        values.update(zip(_NAMES, _state(values, y, exp), strict=True))
        values[place.name] = origin + travelled
        cold, crowded = line.at(_content(values, floats=floats)[0])
        values[chill.name], values[crowding.name] = (
            (float(cold), float(crowded)) if floats else (cold, crowded)
        )
        deeper, warmer, lower, wider, longer, blurred, onward = _rates(values, floats=floats)
        rates = (deeper / values[slab.depth.name], -warmer, -lower, wider, longer, blurred, 1.0)
        time = factor / onward
        return [rate * time for rate in rates]

    width = math.pi / 4 * radius
    first = (
        np.log(values[first_depth.name]),
        np.log(values[first_cold.name]),
        0.0,
        width,
        radius,
        (_SHARP * width) ** 2,
        0.0,
    )
    y = [float(each) if floats else np.broadcast_to(each, cases) for each in first]
    deeper, warmer, lower, wider, *_ = gradient(0.0, y, 1.0)
    raised = values[first_altitude.name] / (values[first_altitude.name] + values[first_depth.name])
    scale = 1 / (
        abs(deeper) - warmer - raised * lower + (1 + wider) / width
    )  # over which the state first changes
    count = int(given[steps.name])
    step = np.log1p(np.maximum(values[end.name], origin) / scale) / count
    step = float(step) if floats else step

    def slope(rank: Any, y: Sequence[Any]) -> list[Any]:
        stretched = scale * exp(rank * step)
        return gradient(stretched - scale, y, stretched * step)

    def moved(by: Sequence[Any], share: Any) -> list[Any]:
        return [value + share * change for value, change in zip(y, by, strict=True)]

    # A light gas that is cold may turn buoyant, and its entrainment then soars within a step: it takes half steps.
    turns = (values[molar_mass.name] < values[air_molar_mass.name]) & (values[heat_deficit.name] > 0)
    parts = (1 - turns / 2, turns / 2) if np.any(turns) else (1.0,)
    k1 = slope(0, y)
    states, slopes = [y], [k1]
    for rank in range(count):
        done: Any = rank
        for part in parts:
            k2 = slope(done + part / 2, moved(k1, part / 2))
            k3 = slope(done + part / 2, moved(k2, part / 2))
            k4 = slope(done + part, moved(k3, part))
            y = moved([a + 2 * (b + c) + d for a, b, c, d in zip(k1, k2, k3, k4, strict=True)], part / 6)
            done = done + part
            k1 = slope(done, y)
        states.append(y)
        slopes.append(k1)
    return tuple(map(np.asarray, (scale, step, states, slopes)))


def _at(distance: Array, *values: Array) -> tuple[Array, ...]:
    return path({v.name: value for v, value in zip(INPUTS, values, strict=True)}).at(distance)


follow = Procedure(
    name="slab-travel",
    title=tr("state of the cloud at a distance"),
    note=tr(
        "Integrated from the edge of the source, where the cloud has its first depth, a half-length R_c and a half-width π·R_c/4. "
        "The rates are those of the steps traced at that edge, taken again all along the way."
    ),
    inputs=(place, *INPUTS),
    outputs=STATE,
    function=_at,
    source=CLOSURE,
    relations=tuple(
        Eq(Derivative(variable, place), rate / advance)
        for variable, rate in zip(
            STATE,
            (
                slab.deepening,
                -slab.warming * slab.cold_left,
                -slab.settling * slab.altitude,
                *_RATES[3:-1],
                1,
            ),
            strict=True,
        )
    ),
)
