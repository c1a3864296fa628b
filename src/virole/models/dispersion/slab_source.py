"""Where the slab starts: over the source, or at the edge of the blanket of vapour that the wind cannot lift."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from sympy import Integral, Piecewise, Rational, exp, pi, sqrt

from virole.core.equations import Eq, Equation, Max, Min, Procedure
from virole.core.solvers import find_root
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import NON_NEGATIVE, POSITIVE_FRACTION, Variable
from virole.data.hypotheses import hypothesis
from virole.models.dispersion import mixing, slab
from virole.models.dispersion.mixing import chill, content, crowding
from virole.models.dispersion.passive import release_height
from virole.models.dispersion.slab import altitude, cloud_mass, depth, emission_time, shape, speed
from virole.models.dispersion.storage import heat_deficit, source_concentration
from virole.models.dispersion.surface_layer import CLOSURE, DEGADIS, friction_speed, karman
from virole.models.dispersion.systems import System, one_by_one_if_few
from virole.models.dispersion.weather import FIRST_PRINCIPLES
from virole.models.remembering import remembered

pool_radius = Variable("wetted_radius", "r_p", "m", tr("radius of the pool, nil for a gas"), NON_NEGATIVE)
blanket_radius = Variable("blanket_radius", "R_c", "m", tr("radius from which the wind takes the cloud"))
first_depth = Variable("first_depth", "h_0", "m", tr("depth of the cloud as it leaves the source"))
first_cold = Variable(
    "first_cold", "κ_0", "", tr("share of the cold that is left as it leaves"), POSITIVE_FRACTION
)
first_altitude = Variable(
    "first_altitude", "z_s", "m", tr("height of the cloud's axis as it leaves"), NON_NEGATIVE
)
growth_time = Variable(
    "growth_time", "t_c", "s", tr("time that the blanket takes to reach its steady radius"), NON_NEGATIVE
)
_least, _fetch, _steady, _spread = (
    Variable(name, symbol, "m", meaning)
    for name, symbol, meaning in (
        ("least_radius", "R_0", tr("radius of the source itself")),
        ("fetch_radius", "R_h", tr("radius over which the wind builds this depth")),
        ("steady_radius", "R_p", tr("radius of the steady blanket")),
        ("spread_radius", "R_t", tr("radius that gravity reaches during the release")),
    )
)  # fmt: skip

_take_up = Variable("take_up", "E", "kg/s", tr("flow that the wind would lift"))
_along = Variable("share_of_fetch", "s", "", tr("share of the blanket that the wind has crossed"))
_covering = Variable("mean_cover", "f_c", "", tr("mean area of the growing blanket, over its last"))
_blanket_damping = hypothesis("slab.blanket_damping")

_leaving = Equation(
    content,
    cloud_mass / (pi / 2 * blanket_radius * (2 * blanket_radius + speed * emission_time) * depth),
    source=CLOSURE,
)
_by_weight = slab.damping_factor * Max(slab.richardson, 0) ** slab.damping_power
_entrainment = karman * friction_speed * shape
_growing = Equation(
    _fetch,
    speed
    * depth
    * (slab.neutral_damping + _by_weight / (1 + slab.damping_power / shape))
    / (2 * _entrainment),
    source=DEGADIS,
)
_lifting = _entrainment * slab.layer / (slab.layer - 1)
_over_blanket = Equation(_steady, speed * depth * _blanket_damping / (2 * _lifting), source=DEGADIS)
_taking_up = Equation(
    _take_up,
    pi
    * _steady**2
    * content
    * _lifting
    / (slab.neutral_damping + _by_weight * _along ** (slab.damping_power / shape)),
    source=DEGADIS,
)
_spreading = Equation(
    _spread,
    sqrt(
        _least**2
        + Rational(4, 3)
        * slab.froude
        * emission_time
        * sqrt(Max(slab.weight, 0) * cloud_mass / (pi * source_concentration))
    ),
    source=CLOSURE,
)
_blanket = Equation(
    blanket_radius,
    _least + exp(-release_height / _least) * Max(0, Min(_steady, _spread) - _least),
    source=CLOSURE,
)
_fallen = Equation(first_altitude, release_height * _least / blanket_radius, source=CLOSURE)
# The area grows as the duration to the power 3/2, until it is the steady one.
_grown = Max(_steady**2 - _least**2, 0)
_settled = Equation(
    growth_time,
    Piecewise(
        (emission_time * (_steady**2 / (_spread**2 - _least**2)) ** Rational(2, 3), _spread > _least),
        (0, True),
    ),
    source=FIRST_PRINCIPLES,
)
_mean_cover = Equation(
    _covering,
    1
    - Rational(3, 5)
    * Piecewise(
        ((_grown / (_spread**2 - _least**2)) ** Rational(2, 3), _spread > Max(_steady, _least)), (1, True)
    ),
    source=FIRST_PRINCIPLES,
)
_heated = Equation(
    first_cold,
    Piecewise(
        (
            1
            / (
                1
                + slab.transfer
                * chill
                * pi
                * Max(blanket_radius**2 - _least**2, 0)
                * _covering
                * emission_time
                / (cloud_mass * heat_deficit)
            ),
            heat_deficit > 0,
        ),
        (1, True),
    ),
    source=DEGADIS,
)
_swollen = Equation(
    content, source_concentration / (1 + (1 - slab.cold_left) * crowding / slab.air_moles), source=CLOSURE
)
_moving = slab.GEOMETRY[:2]
_held = System((*_moving, _leaving), (content,))
_built = System((*_moving, *slab.RATES, _growing), (_fetch,))
_crossed = System((*_moving, _over_blanket), (_steady,))
_lifted = System((*_moving, *slab.RATES, _taking_up), (_take_up, slab.weight))
_warmed = System(
    (
        *_moving,
        slab.convection(slab.transfer, slab.air_moles + slab.cold_left * crowding, slab.cold_left * chill),
        _heated,
    ),
    (first_cold,),
)
_undiluted = System((_swollen,), (content,))
_SYSTEMS = (_held, _built, _crossed, _lifted, _warmed, _undiluted)
_covered = System(
    (*slab.RATES, _spreading, _blanket, _fallen, _mean_cover, _settled),
    (blanket_radius, first_altitude, _covering, growth_time),
)
_SOLVED = (
    depth,
    altitude,
    content,
    chill,
    crowding,
    slab.cold_left,
    blanket_radius,
    _least,
    _steady,
    _along,
    _covering,
)
_INPUTS = tuple(
    v
    for v in dict.fromkeys(
        (pool_radius, *(v for each in _SYSTEMS for v in each.inputs), *_covered.inputs, *mixing.INPUTS)
    )
    if v not in _SOLVED
)
_SMALLEST, _LARGEST, _HALVINGS = 1e-7, 1e5, 36  # m, m, and a precision of 4e-10
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_PASSES = 4  # the transfer depends on the cube root of the cold left, so each pass gains a factor of three
_POWER = 8  # the nodes crowd at the upwind edge, where most is lifted
_SHARES = ((_NODES + 1) / 2) ** _POWER
_PARTS = _WEIGHTS * _POWER * _SHARES / (_NODES + 1)


class _Source:
    """The values of some cases, and the equations above run on them."""

    def __init__(self, given: tuple[Array, ...]) -> None:
        self.cases = np.broadcast_shapes(*(value.shape for value in given))
        self.values: dict[str, Any] = {}
        self.hold(dict(zip(_INPUTS, given, strict=True)))
        self.line, self.richest = mixing.line(self.values), self.values[source_concentration.name]
        self.pure = dict(zip((chill, crowding), self.line.at(self.richest), strict=True))

    def hold(self, known: Mapping[Variable, Any]) -> None:
        self.values.update((v.name, x if self.cases else float(x)) for v, x in known.items())

    def run(self, system: System, known: Mapping[Variable, Any]) -> Any:
        self.hold(known)
        return system(self.values, floats=not self.cases)[0]

    def size_at_which(self, too_small: Callable[[Array], Any]) -> Array:
        return find_root(
            too_small, np.full(self.cases, _SMALLEST), _LARGEST, rounds=_HALVINGS, geometric=True
        )[1]

    def held(self, radius: Any, height: Array) -> Any:
        """The concentration of a cloud that leaves with this size."""
        return self.run(_held, {blanket_radius: radius, depth: height})

    def warm(self, radius: Any, height: Array) -> tuple[Any, Any]:
        """The cold left in a blanket of this size, and its concentration."""
        left = 1.0
        for _ in range(_PASSES if np.any(self.pure[chill]) else 0):
            left = self.run(
                _warmed, {**self.pure, blanket_radius: radius, depth: height, slab.cold_left: left}
            )
        return left, self.run(_undiluted, {**self.pure, slab.cold_left: left})

    def overfed(self, height: Array) -> Any:
        """Whether the blanket whose layer grows to this height spreads on: it is dense, and gets more than it loses."""
        radius = self.run(_crossed, {depth: height})
        _, inside = self.warm(radius, height)
        self.hold({_steady: radius, content: inside, crowding: self.pure[crowding] * inside / self.richest})
        flows, weight = _lifted({**self.values, _along.name: _SHARES.reshape(-1, *(1,) * len(self.cases))})
        lifted = np.tensordot(_PARTS, flows, 1) * self.values[emission_time.name]
        return (lifted < self.values[cloud_mass.name]) & (weight > 0)


@one_by_one_if_few
def _start(*given: Array) -> tuple[Array, ...]:
    source = _Source(given)
    raised = {altitude: source.values[release_height.name]}
    source.hold(raised)
    heap = source.size_at_which(lambda radius: source.held(radius, radius) > source.richest)
    least = np.maximum(heap, source.values[pool_radius.name])
    source.hold({_least: least, altitude: 0.0, _covering: 1.0})
    layer = source.size_at_which(source.overfed)
    widest = source.run(_crossed, {depth: layer})
    source.hold({**source.pure, _steady: widest, content: source.richest, slab.cold_left: 1.0})
    radius, axis, cover, growth = _covered(source.values, floats=not source.cases)
    source.hold({_covering: cover})
    left, richest = source.warm(radius, layer)
    source.hold(raised)

    def too_thin(height: Array) -> Any:
        inside = np.minimum(source.held(least, height), source.richest)
        return source.run(_built, {content: inside, crowding: source.line.at(inside)[1]}) < least

    # The layer that the wind builds over the source itself dilutes a weak one.
    richest = np.minimum(richest, source.held(least, source.size_at_which(too_thin)))
    source.hold({altitude: axis})
    height = source.size_at_which(lambda height: source.held(radius, height) > richest)
    return np.broadcast_arrays(radius, height, left, axis, growth)


@remembered(_INPUTS)
def _started(given: Mapping[str, Array]) -> Sequence[Array]:
    return _start(*given.values())


start = Procedure(
    name="vapour-blanket",
    title=tr("source of the cloud, and its blanket of vapour"),
    note=tr(
        "The source is the pool, or a heap of undiluted gas as deep as its radius R_0. If the wind cannot lift all that it gives, "
        "the vapour spreads undiluted, warmed by the ground, to the radius R_p at which it can, as in DEGADIS, or as far as it has time to. The cloud "
        "leaves as rich as the layer that the wind builds over the source, where R_h = R_0, and no richer than the source."
    )
    + tr(
        " A blanket stops spreading once it is as light as air. That of a raised release lies lower as it spreads."
    ),
    inputs=_INPUTS,
    outputs=(blanket_radius, first_depth, first_cold, first_altitude, growth_time),
    function=lambda *given: _started({v.name: x for v, x in zip(_INPUTS, given, strict=True)}),
    source=CLOSURE,
    relations=(
        *System.relations((_over_blanket, _mean_cover, _heated, _swollen, _taking_up)),
        Eq(Integral(_take_up, (_along, 0, 1)), cloud_mass / emission_time),
        *System.relations((_spreading, _settled, _blanket, _fallen, _leaving, _growing)),
    ),
)
