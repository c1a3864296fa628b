"""A release mixed with humid air, with no heat from outside: how cold it is, and how much it has shrunk."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from sympy import exp

from virole.core.equations import Equation, Max, Min, Procedure
from virole.core.solvers import find_root
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import ANY, NON_NEGATIVE, Variable
from virole.data.hypotheses import hypothesis
from virole.models.dispersion.pool_evaporation import molar_mass
from virole.models.dispersion.storage import (
    air_heat_capacity,
    droplet_heat,
    heat_capacity,
    heat_deficit,
    source_concentration,
    source_temperature,
    surplus_fraction,
)
from virole.models.dispersion.surface_layer import DEGADIS
from virole.models.dispersion.systems import System
from virole.models.dispersion.weather import (
    FIRST_PRINCIPLES,
    air_molar_mass,
    air_temperature,
    gas_constant,
    pressure,
)
from virole.models.remembering import remembered

_humidity = hypothesis("ambient.relative_humidity")
_water_a, _water_b = hypothesis("slab.water_constant"), hypothesis("slab.water_slope")
_atmosphere = hypothesis("slab.atmosphere")

content = Variable(
    "core_concentration", "c", "kg/m^3", tr("mass of product in a cubic metre of the cloud's core")
)
chill = Variable(
    "adiabatic_chill",
    "ΔT_ad",
    "K",
    tr("how much colder than the air the mixture is, with no heat from the ground"),
    NON_NEGATIVE,
)
crowding = Variable(
    "adiabatic_crowding",
    "Δn_ad",
    "mol/m^3",
    tr("moles in a cubic metre beyond those of air, with no heat from the ground"),
    ANY,
)
_t = Variable("mixture_temperature", "T_m", "K", tr("temperature of the mixture"))
_moles, _vapour, _air, _fog = (
    Variable(f"moles_of_{name}", symbol, "mol/m^3", meaning)
    for name, symbol, meaning in (
        ("product", "n_p", tr("moles of product")),
        ("vapour", "n_v", tr("moles of its vapour")),
        ("air", "n_a", tr("moles of humid air")),
        ("fog", "n_e", tr("moles of condensed water")),
    )
)
_water = Variable("water_fraction", "y_e", "", tr("share of water in the air"))
_imbalance = Variable("heat_imbalance", "E_r", "J/m^3", tr("heat left over, nil at equilibrium"))

_room = pressure / (gas_constant * _t)
_saturated = _atmosphere * exp(_water_a - _water_b / _t) / (gas_constant * _t)
_BALANCE = tuple(
    Equation(output, expression, source=FIRST_PRINCIPLES)
    for output, expression in {
        _moles: content * (1 - surplus_fraction) / molar_mass,
        _water: _humidity * _atmosphere * exp(_water_a - _water_b / air_temperature) / pressure,
        _vapour: Min(
            _moles,
            _room * exp(Min(0, droplet_heat * molar_mass * (1 / source_temperature - 1 / _t) / gas_constant)),
        ),
        _air: Max(_room - _vapour, (_room - _vapour - _saturated) / (1 - _water)),
        _fog: _air + _vapour - _room,
        _imbalance: molar_mass * _moles * (heat_capacity * (_t - air_temperature) + heat_deficit)
        - molar_mass * (_moles - _vapour) * droplet_heat
        + air_molar_mass * _air * air_heat_capacity * (_t - air_temperature)
        - _fog * gas_constant * _water_b,
        crowding: _moles + _air - pressure / (gas_constant * air_temperature),
        chill: Max(air_temperature - _t, 0),
    }.items()
)
_residual = System(_BALANCE, (_imbalance,))
_state = System(_BALANCE, (chill, crowding))
INPUTS = (source_concentration, *(v for v in _residual.inputs if v not in (content, _t)))

_HALVINGS = 30  # to a billionth of the range: far above the rounding noise, which would vary with the machine
_LEANEST, _SECTIONS = -9.0, 120  # ln(c/c₀); in a leaner mixture, both are in proportion to c


@frozen(eq=False)
class MixingLine:
    """`chill` and `crowding` over c/c₀, at equal steps of its logarithm, for each case one after the other."""

    richest: Array
    first: NDArray[np.intp]
    chills: Array
    crowdings: Array

    def at(self, concentration: Array | float) -> tuple[Array, Array]:
        share: Any
        rank: Any
        left: Any
        if type(concentration) is float and not self.richest.ndim:  # the same, without ufuncs' overhead
            share = min(1.0, concentration / self.richest[()])
            place = max(0.0, 1 - np.log(share) / _LEANEST) * _SECTIONS
            left = rank = int(place)
        else:
            share = np.fmin(concentration / self.richest, 1.0)
            place = np.fmax(1 - np.log(share) / _LEANEST, 0.0) * _SECTIONS
            rank = place.astype(int)
            left = self.first + rank
        part, chills, crowdings = place - rank, self.chills, self.crowdings
        return (
            share * (chills[left] + part * (chills[left + 1] - chills[left])),
            share * (crowdings[left] + part * (crowdings[left + 1] - crowdings[left])),
        )


@remembered(INPUTS)
def line(given: Mapping[str, Array]) -> MixingLine:
    shape = np.broadcast_shapes(*(value.shape for value in given.values()))
    values = {name: value[..., np.newaxis] for name, value in given.items()}
    shares = np.exp(np.linspace(_LEANEST, 0, _SECTIONS + 1))
    shares = np.append(shares, 1.0)  # so that the richest has a neighbour
    values[content.name] = values[source_concentration.name] * shares
    source, air = values[source_temperature.name], values[air_temperature.name]
    droplets = values[droplet_heat.name] > 0
    coldest = np.minimum(source, air) / np.where(droplets, 2, 1)  # droplets cool it below their boiling point
    _, values[_t.name] = find_root(
        lambda t: _residual({**values, _t.name: t})[0] < 0,
        coldest,
        np.maximum(source, air),
        rounds=_HALVINGS if np.any(coldest != np.maximum(source, air)) else 0,
    )
    idle = ~droplets & (source == air)
    tables = (np.broadcast_to(np.where(idle, 0, v / shares), (*shape, shares.size)) for v in _state(values))
    first = np.arange(int(np.prod(shape))).reshape(shape) * shares.size
    return MixingLine(given[source_concentration.name][()], first[()], *(each.ravel() for each in tables))


def _mixed(concentration: Array, *values: Array) -> tuple[Array, Array]:
    return line({v.name: value for v, value in zip(INPUTS, values, strict=True)}).at(concentration)


adiabatic = Procedure(
    name="adiabatic-mixing",
    title=tr("mixing with humid air"),
    note=tr(
        "The temperature at which no heat is left over, as droplets evaporate and the air's water condenses. It is "
        "solved once for a range of concentrations, and interpolated."
    ),
    inputs=(content, *INPUTS),
    outputs=(chill, crowding),
    function=_mixed,
    source=DEGADIS,
    relations=System.relations(_BALANCE),
)
