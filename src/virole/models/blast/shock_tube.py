"""The shock that starts when a vessel bursts."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

from sympy import Expr, Mul, Pow, Rel, sqrt

from virole.core.equations import Eq, Procedure
from virole.core.kernels import kernel
from virole.core.solvers import find_root
from virole.core.sources import CLAUSE_NOT_KNOWN
from virole.core.text import tr
from virole.core.units import Array, Mask
from virole.core.variables import Variable
from virole.data.bibliography import source
from virole.data.hypotheses import hypothesis
from virole.models.blast.tank_burst import burst_overpressure, gamma
from virole.models.remembering import remembered

air_gamma = hypothesis("ambient.air_gamma")
atmospheric_pressure = hypothesis("ambient.pressure")
sound_speed_ratio = hypothesis("tank_multi_energy.sound_speed_ratio")

starting_overpressure = Variable(
    "starting_overpressure", "Δp_s", "Pa", tr("overpressure of the starting shock"), shown="mbar", gauge=True
)

_strength = starting_overpressure / atmospheric_pressure


def expansion_ratio(ratio: Variable) -> Expr:
    """The gas's speed of sound once it has expanded behind the shock, over its first."""
    return 1 - (gamma - 1) * ratio * _strength / sqrt(
        2 * air_gamma * (2 * air_gamma + (air_gamma + 1) * _strength)
    )


def shock_relation(ratio: Variable) -> Rel:
    """The shock-tube relation, with ``ratio`` for the speed of sound in the air over that in the vessel."""
    # Left to itself, sympy would spend a tenth of a second on the imaginary part of this power.
    expanded = Pow(expansion_ratio(ratio), -2 * gamma / (gamma - 1), evaluate=False)
    return Eq(
        1 + burst_overpressure / atmospheric_pressure,
        Mul(1 + _strength, expanded, evaluate=False),
    )


def shock_from(ratio: Variable) -> Procedure:
    """The step that solves `shock_relation` for the starting overpressure."""
    solved = shock_relation(ratio)
    inputs = (burst_overpressure, atmospheric_pressure, gamma, air_gamma, ratio)

    @cache
    def kernels() -> list[Callable[..., Array]]:
        sides = (solved.rhs - solved.lhs, expansion_ratio(ratio))
        return [kernel((starting_overpressure, *inputs), each) for each in sides]

    @remembered(inputs)
    def root(given: Mapping[str, Array]) -> Array:
        """Between no shock and the burst pressure."""
        (excess, expansion), (burst, *others) = kernels(), given.values()

        def too_weak(shock: Array) -> Mask:
            # Past the strongest shock that the gas can drive, the relation has false roots.
            weak: Mask = (excess(shock, burst, *others) < 0) & (expansion(shock, burst, *others) > 0)
            return weak

        return find_root(too_weak, 0, burst)[1]

    return Procedure(
        name="starting-shock",
        title=starting_overpressure.meaning,
        note=tr("The root of the shock-tube relation. The wave only weakens from there."),
        inputs=inputs,
        outputs=(starting_overpressure,),
        function=lambda *values: root({v.name: x for v, x in zip(inputs, values, strict=True)}).copy(),
        relations=(solved,),
        source=source("shock-tube").at(CLAUSE_NOT_KNOWN),
    )


relation = shock_relation(sound_speed_ratio)
starting_shock = shock_from(sound_speed_ratio)
