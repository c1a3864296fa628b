"""From a spill or a release of gas to the distances of its toxic dose."""

from __future__ import annotations

from functools import cache

import numpy as np
from attrs import evolve
from sympy import Expr, Integral, Rel, erf, pi, sqrt

from virole.core.calculation import Calculation
from virole.core.declarations import Directions
from virole.core.equations import Eq, Equation, Max, Min, Procedure
from virole.core.methods import Method
from virole.core.text import Text, tr
from virole.core.thresholds import Effect, Threshold
from virole.core.units import Array, unit
from virole.core.unknowns import Curves, one_of
from virole.core.variables import ANY, POSITIVE_FRACTION, Variable
from virole.data.hypotheses import hypothesis
from virole.models import products
from virole.models.dispersion import britter_mcquaid as bm
from virole.models.dispersion import (
    chain,
    cloud_models,
    cloud_zones,
    integral,
    pool_evaporation,
    release,
    slab,
    spread,
    storage,
    toxicity,
    weather,
)
from virole.models.dispersion.cloud_zones import Cloud
from virole.models.dispersion.passive import Kind, concentration, mass_flow, target_height
from virole.models.dispersion.reach import Stretch
from virole.models.dispersion.spread import averaging_time, flammable_time, release_time, sigma_x, toxic_time
from virole.models.dispersion.surface_layer import CLOSURE
from virole.models.dispersion.toxicity import (
    HABER,
    Law,
    exponent,
    longest_exposure,
    reference_exposure,
    shortest_exposure,
)
from virole.models.dispersion.weather import FIRST_PRINCIPLES, JOINT, wind_speed

toxic_dose = Variable(
    "toxic_dose",
    "C_eq",
    "",
    tr("toxic dose, as a steady concentration over the threshold's duration"),
    POSITIVE_FRACTION,
    shown="ppm",
)
passage_time = Variable(
    "passage_time", "t_e", "s", tr("time at the peak that gives the same dose"), shown="min"
)
_along = Variable("along_cloud", "s", "m", tr("distance from the middle of the cloud"), ANY)
TOXIC_DOSE = Effect(toxic_dose, toxicity.french_levels(toxic_dose))

_short_exposure = hypothesis("dispersion.short_exposure")
_UNDER_TARGET = tr(
    "The zones take the richest air from the target's height down to {depth} under it, since a person may crouch or fall. "
    "Values at points are at their own height."
)
_NODES, _TAIL = 24, 8


@cache
def _quadrature() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return (nodes + 1) / 2, weights / 2


def _passage(u: Array, duration: Array, sigma: Array, n: Array) -> Array:
    from scipy.special import erfc

    # In units of √2·σ_x from the middle. The profile is flat up to `inner`, and has vanished at `outer`.
    half = (u * duration / (2 * np.sqrt(2) * sigma))[..., np.newaxis]
    n = n[..., np.newaxis]
    inner, outer = np.maximum(half - _TAIL / 2, 0), half + _TAIL / 2 / np.sqrt(n)
    nodes, weights = _quadrature()
    s = inner + (outer - inner) * nodes
    shape = (erfc(s - half) - erfc(s + half)) / (erfc(-half) - erfc(half))
    length = inner[..., 0] + ((outer - inner) * weights * shape**n).sum(axis=-1)
    found: Array = 2 * np.sqrt(2) * sigma * length / u
    return found


def _passing(speed: Expr, half: Expr, sigma: Expr) -> Rel:
    def front(shift: Expr | int) -> Expr:
        return erf((shift + half) / (sqrt(2) * sigma))

    return Eq(
        passage_time,
        Integral(((front(_along) + front(-_along)) / (2 * front(0))) ** exponent, _along) / speed,
    )


_BY_QUADRATURE = tr("∫(C/C_max)ⁿ·dt over the whole passage of the cloud, by quadrature.")
_PASSAGES: dict[Kind, Equation | Procedure] = {
    "steady": Equation(passage_time, longest_exposure, source=HABER),
    "puff": Equation(
        passage_time,
        sigma_x / wind_speed * sqrt(2 * pi / exponent),
        source=FIRST_PRINCIPLES,
        note=tr("∫(C/C_max)ⁿ·dt as a Gaussian puff passes."),
    ),
    "finite": Procedure(
        name="haber-integral",
        title=passage_time.meaning,
        note=_BY_QUADRATURE,
        inputs=(wind_speed, release_time, sigma_x, exponent),
        outputs=(passage_time,),
        function=_passage,
        source=HABER,
        relations=(_passing(wind_speed, wind_speed * release_time / 2, sigma_x),),
    ),
}
haber = Equation(
    toxic_dose,
    concentration
    * (Max(Min(passage_time, longest_exposure), shortest_exposure) / reference_exposure) ** (1 / exponent),
    source=HABER,
    note=tr("It reaches the threshold just where ∫Cⁿ·dt reaches E."),
)
slow_haber = Equation(
    toxic_dose,
    haber.expression.subs(passage_time, Max(passage_time, bm.puff_passage)),
    source=JOINT,
    note=tr(
        "A dense puff is wider and slower than a passive one: its peak is counted for as long as it passes."
    ),
)
_slab_passage = Procedure(
    name="haber-integral-slab",
    title=passage_time.meaning,
    note=_BY_QUADRATURE,
    inputs=(slab.speed, slab.half_length, slab.along_spread, exponent),
    outputs=(passage_time,),
    function=lambda speed, half, sigma, n: _passage(speed, 2 * half / speed, sigma, n),
    source=HABER,
    relations=(_passing(slab.speed, slab.half_length, slab.along_spread),),
)
_peak_averaging = Equation(
    averaging_time,
    spread.short_averaging.expression.subs(release_time, slab.emission_time),
    source=spread.short_averaging.source,
    note=spread.short_averaging.note,
)
_dose_averaging = Equation(
    averaging_time,
    Min(
        toxic_time,
        shortest_exposure
        * Max(1, Min(slab.emission_time, passage_time) / shortest_exposure)
        ** Min(1, 1 / (exponent * slab.meander_power)),
    ),
    source=CLOSURE,
    note=tr(
        "The duration of the release, as in the annex, but no less than the shortest exposure that is credited. Under a steep "
        "law it grows more slowly, so that a longer release never gives a smaller dose."
    ),
)


def _with_dose(cloud: Cloud, kind: Kind, law: Law) -> Cloud:
    """The same cloud, with the steps from its concentration to the toxic dose."""
    passing = (*(() if kind == "steady" else (spread.along_wind,)), _PASSAGES[kind])

    def with_dose(stretch: Stretch) -> Stretch:
        if isinstance(stretch, integral.Slab):
            averaging = () if stretch.sheet.given(averaging_time) else (_dose_averaging,)
            return (
                evolve(stretch, steps=(*integral.STATE, _slab_passage, *averaging))
                .then(*stretch.steps, haber)
                .holding(law.values)
            )
        dose = (bm.puff_passing, slow_haber) if bm.puff_width in stretch.steps else (haber,)
        return stretch.then(*passing, *dose).holding(law.values)

    return evolve(cloud, stretches=tuple(map(with_dose, cloud.stretches)))


def _law(c: Calculation, threshold: Threshold) -> Law | None:
    """The law of a named level; a bare concentration is a threshold for the longest exposure."""
    if threshold.value is not None:
        exposure = float(np.max(c[longest_exposure]))
        return Law(1, threshold.si, exposure, exposure)
    if not c.has(products.product):
        c.refuse(tr("give the product, whose thresholds are needed, or ask for thresholds in ppm."))
    return toxicity.law(c, c.words(products.product), threshold.code)


def _no_threshold(c: Calculation, missing: list[Threshold]) -> None:
    identifier = c.words(products.product)
    text = tr(
        "{codes}: no value is known for {product}, so there is no distance, which does not mean no danger."
    ).format(codes=", ".join(each.code for each in missing), product=products.product_name(identifier))
    c.warn("no-threshold", text + toxicity.ways_out(c, [identifier], missing[0].code), level="unsafe")


def _for_short_exposure(c: Calculation, law: Law) -> Law:
    """With no exponent, the peak counts for the threshold's whole duration, unless the dose is to be C·t."""
    if law.fitted or c.words(_short_exposure) == "peak":
        return law
    return evolve(law, shortest=float(np.min(c[flammable_time])))


def _describe(c: Calculation, kind: Kind, law: Law, clouds: list[Cloud]) -> Text:
    """What is held against the threshold."""
    duration = reference_exposure.show(law.duration)
    if law.fitted or law.shortest < law.duration:
        return tr(", dose of {t} with n = {n}").format(t=duration, n=exponent.show(law.n, digits=3))
    outlasts = kind == "steady" or (
        kind == "finite"
        and all(np.all(cloud.weather.sheet[release_time] >= law.duration) for cloud in clouds)
    )
    if outlasts and np.all(c[longest_exposure] == law.duration):
        return tr(", {t} of exposure").format(t=duration)
    c.warn(
        "no-exponent",
        tr(
            "Haber's n is not known, so the peak is held against a threshold for a longer time. That overstates the dose, but "
            "the distance is no bound, since the dispersion has its own error. Thresholds for two durations or more give the dose."
        ),
    )
    return tr(", peak against the threshold for {t}").format(t=duration)


def _warn_of_brief_aerosol(clouds: list[Cloud]) -> None:
    text = tr(
        "On the one brief release of a liquefied gas that it is compared with, chlorine for 33 s, the model gives 0.4 to 1.3 "
        "times the concentrations reported in stable air. If that air was neutral, it gives a tenth of them from 5 km on."
    )
    for sheet in (cloud.weather.sheet for cloud in clouds):
        if sheet.has(storage.flash_fraction):
            brief = (sheet[storage.flash_fraction] > 0) & (sheet[slab.emission_time] < sheet[toxic_time])
            sheet.warn("brief-aerosol", text, when=brief, level="unsafe")


def _compute(c: Calculation) -> None:
    kind = release.describe(c)
    thresholds = toxicity.asked(c, toxic_dose)
    laws = [_law(c, threshold) for threshold in thresholds]
    laws = [law and _for_short_exposure(c, law) for law in laws]
    by_chain = cloud_models.by_chain(c)
    clouds: list[Cloud] = []
    for w in weather.weathers(c):
        clouds += [chain.disperse(w, kind)] if by_chain else integral.disperse(w, kind)
    _warn_of_brief_aerosol(clouds)
    in_ppm = weather.in_ppm(cloud.weather for cloud in clouds)
    c.warn("conversion", tr("Mass is converted to {ppm}.").format(ppm=in_ppm), level="info")
    if missing := [threshold for threshold, law in zip(thresholds, laws, strict=True) if law is None]:
        _no_threshold(c, missing)

    # Whoever stands in a cloud may fall, so a zone counts the heights under the target. A point has its own alone.
    standing = not by_chain and np.any(c[target_height] > 0)
    met = cloud_zones.replacing(clouds, {integral.vertical: integral.up_to_target}) if standing else clouds
    if standing:
        c.warn(
            "under-target",
            _UNDER_TARGET.format(depth=integral.body_height.show(c[integral.body_height])),
            level="info",
        )

    # A dose depends on its law, so the one at points is that of the first threshold.
    first = next((law for law in laws if law), None)
    for threshold, law in zip(thresholds, laws, strict=True):
        if law is None:
            c.zone(threshold, None, basis=tr("no value is known"))
            continue
        known = evolve(
            threshold, value=threshold.value or float(f"{unit(threshold.unit).from_si(law.level):.5g}")
        )
        label = Text.plain(threshold.code) if threshold.code else threshold.label
        reaches = cloud_models.reaches([_with_dose(cloud, kind, law) for cloud in met], law.level, label)
        on_points = first is not None and evolve(law, level=first.level) == first
        height = c[target_height] if on_points and not standing else None
        cloud_zones.report(known, reaches, note=_describe(c, kind, law, clouds), height=height)
    if first is None:
        for cloud in () if by_chain else clouds:
            cloud.weather.solve(_peak_averaging)
        cloud_zones.at_points(c, clouds, tr("peak concentration, ") + in_ppm)
    else:
        basis = tr("dose in ") + in_ppm + _describe(c, kind, first, clouds)
        cloud_zones.at_points(c, [_with_dose(cloud, kind, first) for cloud in clouds], basis)


METHOD = Method(
    name="toxic-cloud",
    phenomenon="toxic-cloud",
    kind="physical",
    internals=cloud_models.INTERNALS,
    known_errors=("lng-spills", "prairie-grass-runs", "flashing-releases", "burro", "prairie-grass"),
    title=tr("Toxic cloud"),
    summary=tr(
        "From a pool or a release of gas to the SEI, SEL and SELS: an integral model after DEGADIS disperses the cloud, and the "
        "dose is Haber's ∫Cⁿ·dt."
    )
    + weather.NOT_PHAST,
    source=weather.ANNEX.at("§7"),
    scope=(cloud_models.SCOPE,),
    limits=(*cloud_models.LIMITS, *toxicity.LIMITS, tr("The exposure stops at 60 min, outdoors.")),
    shapes=pool_evaporation.SHAPES,
    inputs=cloud_models.INPUTS,
    steps=(
        *cloud_models.STEPS,
        spread.toxic_averaging,
        spread.short_averaging,
        _peak_averaging,
        toxicity.fit,
    ),
    branch_steps=(
        *cloud_models.BRANCH_STEPS,
        _dose_averaging,
        _slab_passage,
        *_PASSAGES.values(),
        haber,
        bm.puff_passing,
        slow_haber,
    ),
    assumes=(*cloud_models.ASSUMES, _short_exposure, *toxicity.ASSUMES),
    effects=(TOXIC_DOSE,),
    headline=(*cloud_models.HEADLINE, *(value for pair in toxicity.FITTED.values() for value in pair)),
    needs=(one_of(products.product), *release.NEEDS),
    curves=(Curves(mass_flow, ("0.001 kg/s", "100 kg/s")),),
    directions=Directions(
        farther=cloud_models.FARTHER,
        nearer=("molar_mass", "roughness"),
        either=cloud_models.EITHER_WAY,
        warned={"ends-on-a-step": (), "near-miss": ()},
    ),
    example={"product": "hydrogen-chloride", "mass_flow": "1 kg/s", "duration": "60 min"},
    compute=_compute,
)
