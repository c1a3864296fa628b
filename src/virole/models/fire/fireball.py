"""A ball of flame above its source: what it sends to a place, and its zones.

A method solves the ball's `radius`, `centre_height`, `duration` and emissive power, then hands over to a `Ball`.
"""

from __future__ import annotations

import numpy as np
from attrs import frozen
from sympy import Rational, sqrt

from virole.core.calculation import Calculation
from virole.core.equations import Eq, Equation, Max, Procedure, Rule
from virole.core.solvers import find_root
from virole.core.sources import OWN_STEP, Citation
from virole.core.text import Text, tr
from virole.core.thresholds import Threshold
from virole.core.units import Array, Mask
from virole.core.variables import NON_NEGATIVE, Variable
from virole.core.zones import point_x, point_y, point_z
from virole.data.bibliography import source
from virole.data.effects import HEAT_FLUX, THERMAL_DOSE, heat_flux, thermal_dose
from virole.models.fire import radiation
from virole.models.fire.radiation import (
    emissive_power,
    path_length,
    target_height,
    transmissivity,
    view_factor,
    water_pressure,
)

_PRINCIPLES = source("first-principles").at(OWN_STEP)
_DOSE = source("arrete-2005").at("annex II")
_HALVINGS = 48

fireball_mass = Variable("fireball_mass", "M_BF", "kg", tr("mass of the fireball"))
radius = Variable("fireball_radius", "R_BF", "m", tr("radius of the fireball"))
centre_height = Variable("centre_height", "H_BF", "m", tr("height of the ball's centre"))
duration = Variable("duration", "t_BF", "s", tr("duration of the fireball"))
distance = Variable("distance", "x", "m", tr("distance from the tank's centre"), NON_NEGATIVE)
centre_distance = Variable("centre_distance", "d", "m", tr("distance to the ball's centre"))
threshold_dose = Variable(
    "threshold_dose", "D_s", thermal_dose.unit, tr("threshold dose"), shown=thermal_dose.shown
)
threshold_flux = Variable(
    "threshold_flux", "Φ_s", "W/m^2", tr("flux that meets the threshold"), shown="kW/m^2"
)
radiation_distance = Variable(
    "radiation_distance", "x_r", "m", tr("distance at which radiation meets the threshold"), NON_NEGATIVE
)

to_centre = Equation(
    centre_distance, sqrt(point_x**2 + point_y**2 + (point_z - centre_height) ** 2), source=_PRINCIPLES
)
to_surface = Equation(path_length, Max(0, centre_distance - radius), source=_PRINCIPLES)
dose = Equation(thermal_dose, heat_flux ** Rational(4, 3) * duration, source=_DOSE.step(thermal_dose.meaning))
needed_flux = Equation(
    threshold_flux, (threshold_dose / duration) ** Rational(3, 4), source=_DOSE.step(threshold_flux.meaning)
)
clear_crossing = Equation(
    centre_distance,
    radius * sqrt(emissive_power * transmissivity / threshold_flux),
    source=_PRINCIPLES,
    note=tr("Where the transmissivity is given."),
)
on_ground = Equation(
    radiation_distance,
    sqrt(Max(0, centre_distance**2 - (centre_height - target_height) ** 2)),
    source=_PRINCIPLES,
)
under_the_ball = Rule(
    name="under-the-ball",
    title=tr("retained distance"),
    note=tr(
        "Whoever stands under the ball is taken to be in its flames, so no zone of a dose up to that of significant lethal "
        "effects is smaller than its radius. This precaution is not in the published model."
    ),
    inputs=(radiation_distance, radius),
    outputs=(distance,),
    source=_PRINCIPLES,
)

RADIATION = tr("radiation of the fireball")
_BALL = tr("radius of the fireball")
_FLOORED = tr(
    "At {level} the zone is widened to the ball's radius, a precaution that is not in the published model."
)
_BY_THE_MODEL = tr(" By radiation alone: {alone}.")
_HIGHER_UP = tr(
    "{level} is not reached at the target's height, but it is at the height of the ball: try another target_height."
)


@frozen
class Reach:
    """What `Calculation.zone` needs to know, once `distance` is solved."""

    basis: Text
    not_reached: Mask
    edge: tuple[Array, float, Array] | None


def zone_branch(c: Calculation, threshold: Threshold) -> Calculation:
    is_dose = threshold.effect == THERMAL_DOSE.name
    return c.branch(threshold.label, {threshold_dose if is_dose else threshold_flux: threshold.si})


def shown_at_points(thresholds: tuple[Threshold, ...]) -> tuple[Variable, tuple[Variable, ...]]:
    """The effect at a point, which is the dose unless only fluxes are asked for, and what goes beside it."""
    fluxes_only = bool(thresholds) and all(each.effect == HEAT_FLUX.name for each in thresholds)
    effect, other = (heat_flux, thermal_dose) if fluxes_only else (thermal_dose, heat_flux)
    return effect, (other, *radiation.AT_POINTS)


class Ball:
    """The steps from a ball to its effects. ``cited`` is where a model gives the view factor of a sphere."""

    def __init__(self, cited: Citation) -> None:
        self.facing = Equation(view_factor, (radius / Max(radius, centre_distance)) ** 2, source=cited)
        self.crossing = Procedure(
            name="fireball-crossing",
            title=tr("where the flux falls to the threshold"),
            note=tr(
                "Solved by bisection, for the transmissivity depends on the distance. The next steps work out the effect there."
            ),
            inputs=(threshold_flux, emissive_power, radius, water_pressure),
            outputs=(centre_distance,),
            relations=(
                Eq(threshold_flux, emissive_power * transmissivity * (radius / centre_distance) ** 2),
            ),
            function=self._where_met,
            source=_PRINCIPLES,
        )
        self.branch_steps = (
            to_centre, self.facing, to_surface, *radiation.BRANCH_STEPS, dose,
            needed_flux, self.crossing, clear_crossing, on_ground, under_the_ball,
        )  # fmt: skip

    def _where_met(self, level: Array, power: Array, size: Array, water: Array) -> Array:
        """Bisection between the ball's surface and the distance in perfectly clear air."""

        def met(slant: Array) -> Mask:
            passed = radiation.bagster(water_vapour_pressure=water, path_length=np.abs(slant - size))
            return power * self.facing(fireball_radius=size, centre_distance=slant) * passed >= level

        near, _ = find_root(met, size, size * np.sqrt(power / level), rounds=_HALVINGS)
        return np.where(level <= power, near, np.nan)

    def _solve_effect(self, c: Calculation) -> None:
        c.solve(self.facing, to_surface)
        radiation.attenuate(c)
        c.solve(dose)

    def solve_points(self, points: Calculation) -> None:
        """The flux and the dose, in the branch from `Calculation.at_points`."""
        points.solve(to_centre)
        self._solve_effect(points)

    def solve_distance(self, zone: Calculation, threshold: Threshold) -> Reach:
        """Solve `distance` in a `zone_branch`."""
        is_dose = threshold.effect == THERMAL_DOSE.name
        if is_dose:
            zone.solve(needed_flux)
        slant = zone.solve(clear_crossing if zone.given(transmissivity) else self.crossing)
        size, level = zone[radius], zone[target_height]
        met = slant >= np.maximum(size, abs(zone[centre_height] - level))
        if met.any():
            self._solve_effect(zone)
        radiated = np.where(met, zone.solve(on_ground), np.nan)

        harms_people = is_dose and threshold.si <= THERMAL_DOSE.thresholds[-1].si
        floored = harms_people & ~(radiated >= size) & ~np.isnan(size)
        basis = (
            _BALL if floored.all() else Text.join(" / ", (RADIATION, _BALL)) if floored.any() else RADIATION
        )
        outcome = tr("Set by: {basis}.").format(basis=basis)
        zone.decide(under_the_ball, outcome, {distance: np.where(floored, size, radiated)})
        if floored.any():
            alone = radiation_distance.show(radiated, digits=3) if met.all() else tr("not reached")
            text = _FLOORED + ("" if floored.ndim else _BY_THE_MODEL.format(alone=alone))
            zone.warn("under-the-ball", text.format(level=threshold.label), when=floored)
        not_reached = ~met & ~floored & ~np.isnan(size)
        higher_up = _HIGHER_UP.format(level=threshold.label)
        zone.warn("reached-at-the-ball", higher_up, not_reached & (slant >= size), level="unsafe")
        edge = None if floored.any() or not met.all() else (radiated, 0, level)
        return Reach(basis, not_reached, edge)
