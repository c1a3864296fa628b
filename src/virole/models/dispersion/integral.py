"""From a source to a concentration by the integral model: one solution, dense or passive, puff or plume."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from attrs import frozen
from sympy import Abs, Integral, Piecewise, exp, pi, sqrt

from virole.core.equations import Definition, Eq, Equation, Max, Min, Procedure
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import FRACTION, NON_NEGATIVE, Variable
from virole.core.zones import point_y, point_z
from virole.data.hypotheses import hypothesis
from virole.models import products
from virole.models.dispersion import (
    mixing,
    passive,
    release,
    slab,
    slab_source,
    slab_travel,
    storage,
    surface_layer,
)
from virole.models.dispersion import pool_evaporation as pool
from virole.models.dispersion.cloud_zones import Cloud, source_radius
from virole.models.dispersion.mixing import content
from virole.models.dispersion.passive import (
    Kind,
    concentration,
    lateral_factor,
    mass_concentration,
    target_height,
    vertical_factor,
)
from virole.models.dispersion.pool_evaporation import molar_mass, source_fraction
from virole.models.dispersion.reach import NEAREST_SOUGHT, OUTLINE_POINTS, Profile, Stretch
from virole.models.dispersion.slab import altitude, cloud_mass, emission_time, place, scale_height
from virole.models.dispersion.slab_source import blanket_radius, pool_radius
from virole.models.dispersion.slab_travel import edge
from virole.models.dispersion.spread import averaging_time, flammable_time, reference_time, release_time
from virole.models.dispersion.surface_layer import CLOSURE, DEGADIS, of_class
from virole.models.dispersion.systems import System
from virole.models.dispersion.weather import FIRST_PRINCIPLES, Weather

_endless = hypothesis("slab.endless")
body_height = hypothesis("flash_fire.body_height")
flammable_limit = products.product_property("lower_flammable_limit")

skirt = Variable("mean_skirt", "S_y", "m", tr("scale of the cloud's sides, over the averaging time"))
mean_width = Variable("mean_width", "B_m", "m", tr("effective half-width, over the averaging time"))
flammable_mass = Variable("flammable_mass", "m_f", "kg", tr("flammable mass"), NON_NEGATIVE)
_rich_share = Variable("rich_share", "f", "", tr("share of the mass that is above the limit"), FRACTION)

_lasting = Equation(cloud_mass, passive.mass_flow * emission_time, source=FIRST_PRINCIPLES)
_TIMINGS: dict[Kind, tuple[Equation, ...]] = {
    "steady": (Equation(emission_time, _endless, source=FIRST_PRINCIPLES), _lasting),
    "finite": (Equation(emission_time, release_time, source=FIRST_PRINCIPLES), _lasting),
    "puff": (
        Equation(emission_time, 0, source=FIRST_PRINCIPLES),
        Equation(cloud_mass, passive.mass, source=FIRST_PRINCIPLES),
    ),
}
_ON_A_POOL = Equation(pool_radius, pool.radius, source=FIRST_PRINCIPLES)
_NO_POOL = Equation(pool_radius, 0, source=FIRST_PRINCIPLES)
_leaving = Equation(
    edge,
    Max(blanket_radius, source_radius),
    source=FIRST_PRINCIPLES,
    note=tr("The cloud leaves a pool from its farthest edge, whatever the wind's direction."),
)
from_a_gas = Equation(edge, blanket_radius, source=FIRST_PRINCIPLES)


_core = mean_width - sqrt(pi) / 2 * skirt
_AVERAGED = (
    Equation(
        skirt,
        sqrt(
            slab.blur
            + 2 * (of_class["δ"] * place**slab.spread_power) ** 2
            * ((Max(averaging_time, flammable_time) / reference_time) ** (2 * slab.meander_power)
               - (flammable_time / reference_time) ** (2 * slab.meander_power))
        ),
        source=CLOSURE,
        note=tr("The wind's meander widens the mean cloud, and does not dilute the cloud itself."),
        fit_units={skirt: "m", slab.blur: "m^2", place: "m", averaging_time: "s", flammable_time: "s", reference_time: "s"},
    ),
    Equation(mean_width, slab.blurred(slab.slumped_width, skirt), source=FIRST_PRINCIPLES),
)  # fmt: skip
vertical = Equation(
    vertical_factor,
    (
        exp(-((Abs(point_z - altitude) / scale_height) ** slab.shape))
        + exp(-(((point_z + altitude) / scale_height) ** slab.shape))
    )
    / 2,
    source=DEGADIS,
    note=tr("A raised cloud is reflected by the ground."),
)
at_any_height = Equation(
    vertical_factor,
    Max(*(vertical.expression.subs(point_z, height) for height in (0, altitude))),
    source=FIRST_PRINCIPLES,
    note=tr("At the ground or on the cloud's axis, whichever is richer."),
)
_feet = Max(point_z - body_height, 0)
up_to_target = Equation(
    vertical_factor,
    Max(
        *(vertical.expression.subs(point_z, height) for height in (_feet, Max(_feet, Min(point_z, altitude))))
    ),
    source=FIRST_PRINCIPLES,
    note=tr(
        "Between the target's height and the feet of a person: at the feet or nearest to the cloud's axis, whichever is richer."
    ),
)
_lateral = Equation(lateral_factor, exp(-((Max(Abs(point_y) - _core, 0) / skirt) ** 2)), source=DEGADIS)
_carried = content * vertical_factor * lateral_factor * slab.effective_width / mean_width
_by_mass = Equation(mass_concentration, _carried, source=FIRST_PRINCIPLES)
_by_volume = Equation(
    concentration,
    Min(1, mass_concentration / (molar_mass * (slab.air_moles + slab.extra_moles))),
    source=FIRST_PRINCIPLES,
)
_over_pool = place**2 + point_y**2 <= source_radius**2
_SATURATED = {
    plain: Equation(
        plain.output,
        Piecewise((richest * vertical_factor, _over_pool), (plain.expression, True)),
        source=FIRST_PRINCIPLES,
        note=tr("The air is saturated at the surface of the pool."),
    )
    for plain, richest in ((_by_mass, storage.source_concentration), (_by_volume, source_fraction))
}
STATE = (slab_travel.follow, *slab.GEOMETRY, mixing.adiabatic)
_PROFILE = (slab.crowded, *_AVERAGED, vertical, _lateral, _by_mass, _by_volume)

_section = System(
    (*slab.GEOMETRY, *(at_any_height if step is vertical else step for step in _PROFILE)),
    (concentration, skirt, mean_width, slab.speed),
)
_BURNING = tuple(
    v
    for v in dict.fromkeys((flammable_limit, source_fraction, *slab_travel.INPUTS, *_section.inputs))
    if v not in (*slab_travel.STATE, place, point_y, mixing.crowding)
)
_content = System(slab.GEOMETRY, (content,))


def _mass_above_limit(*given: Array) -> Array:
    from scipy.special import gammainc

    cases = np.broadcast_shapes(*(value.shape for value in given))
    values = {v.name: value for v, value in zip(_BURNING, given, strict=True)} | {point_y.name: np.zeros(())}
    path = slab_travel.path(values)
    places = path.distances(parts=4)
    values[place.name] = places.reshape(-1, *(1,) * (len(cases) - path.scale.ndim), *path.scale.shape)
    values |= {v.name: x for v, x in zip(slab_travel.STATE, path.at(values[place.name]), strict=True)}
    _, values[mixing.crowding.name] = mixing.line(values).at(_content(values)[0])
    peak, sides, width, speed = _section(values)
    excess, power = (
        np.log(np.maximum(peak / values[flammable_limit.name], 1)),
        1 / (1 + values[surface_layer.wind_exponent.name]),
    )
    in_sides = np.sqrt(np.pi) / 2 * sides / width
    rich = (1 - in_sides) * gammainc(power, excess) + in_sides * gammainc(power + 1 / 2, excess)
    ages = values[slab.age.name] + values[blanket_radius.name] / speed[0]
    released = np.minimum(ages / (values[emission_time.name] + ages[0]), 1)
    fresh = np.log(np.maximum(np.minimum(values[source_fraction.name], 1) / values[flammable_limit.name], 1))
    share = released[0] * gammainc(power, fresh) + (
        np.diff(released, axis=0) * (rich[1:] + rich[:-1]) / 2
    ).sum(axis=0)
    return np.asarray(values[cloud_mass.name] * share)


_window = emission_time + blanket_radius / slab.speed
burning = Procedure(
    name="mass-above-limit",
    title=flammable_mass.meaning,
    note=tr(
        "The mass above the lower limit as the release ends, the too rich included. The share f of each section comes from its "
        "profiles, by the incomplete gamma function; the gas over the source counts as fresh, for a time R_c/u_n."
    ),
    inputs=_BURNING,
    outputs=(flammable_mass,),
    function=_mass_above_limit,
    source=CLOSURE,
    relations=(Eq(flammable_mass, cloud_mass / _window * Integral(_rich_share, (slab.age, 0, _window))),),
)

STEPS: tuple[Definition, ...] = (
    *surface_layer.STEPS, slab.gamma_function, slab.instant, *storage.STEPS,
    *(step for steps in _TIMINGS.values() for step in steps), _ON_A_POOL, _NO_POOL, slab_source.start, _leaving, from_a_gas,
)  # fmt: skip
BRANCH_STEPS: tuple[Definition, ...] = (*STATE, *slab.RATES, *_PROFILE, up_to_target, *_SATURATED.values())
ASSUMES = storage.ASSUMES
HEADLINE = (storage.flash_fraction, storage.droplet_fraction, blanket_radius)
LIMITS = (
    tr(
        "The integral model has no jet: a release under pressure is diluted by its own momentum near the source, which is left "
        "out. A light or hot gas mixes faster, but is not made to rise. There is no lid on the air, and no reaction with its water."
    ),
    tr(
        "It is compared with spills of LNG and passive plumes up to 800 m, and with two flashing releases, all on smooth ground. No "
        "measurement checks a raised release, or a cloud thinner than the obstacles that make the roughness."
    ),
)
_LABEL = tr("integral model")
_SCAN = 160


@frozen(eq=False, kw_only=True)
class Slab(Stretch):
    """The whole cloud, from the centre of its source."""

    def profile(self, level: float, reach: float) -> Profile:
        """All the ground that the slab covers, as long as it is above the level."""
        scan = np.geomspace(NEAREST_SOUGHT, reach, self.scan)
        above = self.on_axis(scan)[self.effect] >= level
        first = scan[np.argmax(above) if above.any() else -1]
        along = first + (reach - first) * (1 - np.cos(np.linspace(0, np.pi, OUTLINE_POINTS))) / 2
        values = self.on_axis(along)
        excess = np.log(np.maximum(values[self.effect] / level, 1))
        half = values[mean_width] + values[skirt] * (np.sqrt(excess) - np.sqrt(np.pi) / 2)
        front = np.maximum(along, self.sheet[edge])
        back = np.minimum(front - 2 * values[slab.slumped_length], along)
        if self.sheet.has(source_radius):
            radius = self.sheet[source_radius]
            half, back = np.where(
                along <= radius, (np.maximum(half, radius), np.minimum(back, -radius)), (half, back)
            )
        grid = np.r_[np.linspace(back.min(), first, OUTLINE_POINTS // 6, endpoint=False), along]
        covers = (back[:, np.newaxis] <= grid) & (grid <= along[:, np.newaxis])
        return grid, np.max(half[:, np.newaxis] * covers, axis=0)


def disperse(w: Weather, kind: Kind) -> Iterator[Cloud]:
    """The cloud in this weather, once for each state that the product may be stored in."""
    c = w.trunk
    on_pool = pool.has_pool(c)
    surface_layer.describe(w)
    release.emit(w)
    w.solve(passive.conversion, slab.gamma_function, slab.instant, *_TIMINGS[kind])
    w.solve(_ON_A_POOL if on_pool else _NO_POOL)
    for own, state in storage.readings(w):
        own.solve(slab_source.start, _leaving if on_pool else from_a_gas)
        if not c.request.trial:  # for the trace alone
            at_edge = own.sheet.branch(tr("at the edge of the source"), {place: own.sheet[edge]})
            at_edge.solve(*STATE, *slab.RATES)
        stretch = Slab(
            label=_LABEL + ", " + state if state else _LABEL,
            sheet=own.sheet,
            argument=place,
            steps=(*STATE, *_PROFILE),
            fixed={point_z: c[target_height]},
            end=own.sheet[slab_travel.end],
            passive=False,
            scan=_SCAN,
            also=(concentration, mass_concentration),
        )
        yield Cloud(own, (stretch.replacing(_SATURATED) if on_pool else stretch,))
