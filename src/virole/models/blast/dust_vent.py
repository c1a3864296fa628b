"""The vent of an enclosure against a dust explosion (NFPA 68): its area, or the pressure that it leaves."""

from __future__ import annotations

import numpy as np
from sympy import Rational, exp, sqrt

from virole.core.calculation import Calculation
from virole.core.declarations import Directions, Input
from virole.core.equations import Eq, Equation, Max, Procedure, Rule
from virole.core.methods import Method
from virole.core.solvers import find_root
from virole.core.sources import CLAUSE_NOT_KNOWN
from virole.core.text import tr
from virole.core.units import Array, unit
from virole.core.unknowns import one_of
from virole.core.variables import Bounds, Variable
from virole.data.bibliography import source
from virole.data.coefficients import table
from virole.data.hypotheses import hypothesis

NFPA_68 = source("nfpa-68")
_ANNEX = source("annex").at("§3")
_VENT_AREA = source("annex").at("§3, step 2").step(tr("vent area"))

compact_ratio = hypothesis("dust_vent.compact_ratio")
longest_ratio = hypothesis("dust_vent.longest_ratio")

WALLS = table("wall-strengths")
STRONGEST_WALL = unit("mbar").to_si(WALLS.column("highest").max())

PRESSURES = Bounds(0, 3e6, low_open=True)  # Pa: over twice what a dust gives in a closed vessel

volume = Variable("volume", "V", "m^3", tr("volume of the enclosure"), Bounds(0, 1e7, low_open=True))
kst = Variable(
    "kst",
    "K_st",
    "Pa*m/s",
    tr("deflagration index of the dust"),
    Bounds(0, 2e8, low_open=True),
    shown="bar*m/s",
)
max_overpressure = Variable(
    "max_overpressure",
    "P_max",
    "Pa",
    tr("overpressure of the dust in a closed vessel"),
    PRESSURES,
    shown="bar",
    gauge=True,
)
opening_overpressure = Variable(
    "opening_overpressure",
    "P_stat",
    "Pa",
    tr("static overpressure that opens the vent"),
    Bounds(0, PRESSURES.high),
    shown="mbar",
    gauge=True,
)
reduced_overpressure = Variable(
    "reduced_overpressure",
    "P_red",
    "Pa",
    tr("reduced explosion overpressure"),
    PRESSURES,
    shown="mbar",
    gauge=True,
)
length_to_diameter = Variable("length_to_diameter", "r", "", tr("length of the enclosure over its diameter"))
basic_area = Variable("basic_area", "A_v0", "m^2", tr("vent area of a compact enclosure"))
elongation_factor = Variable("elongation_factor", "k_L", "", tr("correction for length"))
vent_area = Variable("vent_area", "A_v", "m^2", tr("vent area"))

basic_vent = Equation(
    basic_area,
    1e-4
    * kst
    * (1 + 1.54 * opening_overpressure ** Rational(4, 3))
    * volume ** Rational(3, 4)
    * sqrt(max_overpressure / reduced_overpressure - 1),
    fit_units={
        basic_area: "m^2",
        opening_overpressure: "bar",
        kst: "bar*m/s",
        volume: "m^3",
        max_overpressure: "bar",
        reduced_overpressure: "bar",
    },
    source=_VENT_AREA,
)
elongation = Equation(
    elongation_factor,
    1 + 0.6 * Max(0, length_to_diameter - compact_ratio) ** 0.75 * exp(-0.95 * reduced_overpressure**2),
    fit_units={reduced_overpressure: "bar"},
    source=NFPA_68.at(CLAUSE_NOT_KNOWN),
)
corrected_vent = Equation(vent_area, basic_area * elongation_factor, source=NFPA_68.at(CLAUSE_NOT_KNOWN))

_ROOT_INPUTS = (
    vent_area,
    volume,
    kst,
    max_overpressure,
    opening_overpressure,
    length_to_diameter,
    compact_ratio,
)


def _pressure_for_area(area: Array, *others: Array) -> Array:
    """The reduced pressure, between the opening pressure and that of the closed vessel."""
    known = {variable.name: value for variable, value in zip(_ROOT_INPUTS[1:], others, strict=True)}
    opening, closed = known[opening_overpressure.name], known[max_overpressure.name]

    def area_needed(pressure: Array) -> Array:
        return basic_vent(**known, reduced_overpressure=pressure) * elongation(
            **known, reduced_overpressure=pressure
        )

    _, reduced = find_root(lambda pressure: area_needed(pressure) > area, opening, closed)
    return np.where(np.isclose(reduced, opening, rtol=1e-12, atol=0), opening, reduced)


pressure_left = Procedure(
    name="reduced-pressure",
    title=reduced_overpressure.meaning,
    note=tr(
        "The pressure for which the formula asks for this area. It is never below the one that opens the vent."
    ),
    inputs=_ROOT_INPUTS,
    outputs=(reduced_overpressure,),
    function=_pressure_for_area,
    relations=(Eq(vent_area, corrected_vent.expression),),
    source=_VENT_AREA,
)

_RANGES = {
    variable: tuple(hypothesis(f"dust_vent.limits.{end}_{variable.name}") for end in ends)
    for variable, ends in (
        (volume, ("lowest", "highest")),
        (kst, ("lowest", "highest")),
        (max_overpressure, ("lowest", "highest")),
        (opening_overpressure, ("highest",)),
    )
}
range_check = Rule(
    name="vent-range",
    title=tr("range of the vent formula"),
    note=tr("The annex gives the formula without its range."),
    inputs=(*_RANGES, *(limit for limits in _RANGES.values() for limit in limits)),
    source=NFPA_68.at(CLAUSE_NOT_KNOWN),
)
compact = Rule(
    name="compact-enclosure",
    title=length_to_diameter.meaning,
    note=tr("Like the annex, take the enclosure as compact."),
    outputs=(length_to_diameter,),
    source=_ANNEX,
)

VOLUME = Input(volume, role="size", aliases=("volume de l'enceinte",), typical=("20 m^3", "5000 m^3"))
ASSUMES = (longest_ratio,)
PRESSURE_STEPS = (range_check, compact, pressure_left, basic_vent, elongation)
LIMITS = (
    tr(
        "The vent is light and opens straight to the air: ducts, heavy panels and strong turbulence are not covered."
    ),
    tr(
        "The range of the vent formula is not verified, so a value outside it gives a warning. An enclosure longer than six diameters is refused."
    ),
)


def inputs(*, required: bool) -> tuple[Input, ...]:
    """The dust and the vent, which the vented case of an explosion takes too."""
    return (
        Input(
            kst,
            role="product",
            required=required,
            aliases=("K_st", "constante d'explosivité"),
            typical=("50 bar*m/s", "300 bar*m/s") if required else None,
        ),
        Input(
            max_overpressure,
            role="product",
            required=required,
            aliases=("Pmax", "P_max", "pression maximale d'explosion"),
        ),
        Input(opening_overpressure, required=required, aliases=("Pstat", "P_stat", "pression d'ouverture")),
        Input(
            length_to_diameter,
            role="size",
            required=False,
            aliases=("L/D", "élancement"),
            typical=("1", "6") if required else None,
        ),
        Input(
            vent_area,
            role="size",
            required=False,
            aliases=("surface d'évent",),
            help=tr("Give this or reduced_overpressure."),
        ),
        Input(reduced_overpressure, required=False, aliases=("Pred", "P_red", "pression réduite")),
    )


def _check(c: Calculation) -> None:
    c.refuse(
        tr("give one of vent_area and reduced_overpressure: the other follows."),
        when=c.given(vent_area) == c.given(reduced_overpressure),
    )
    c.refuse(
        tr("opening_overpressure must be below max_overpressure."),
        when=c[opening_overpressure] >= c[max_overpressure],
    )
    outside = []
    for variable, (*lowest, highest) in _RANGES.items():
        beyond = (c[variable] > c[highest]) | (c[variable] < (c[lowest[0]] if lowest else 0))
        text = tr("{name} is outside the range of the vent formula, which is extrapolated.")
        c.warn("outside-vent-range", text.format(name=variable.name), when=beyond)
        outside += [variable.name] if beyond.any() else []
    failed = tr("Outside it: {names}.").format(names=", ".join(outside))
    c.decide(range_check, failed if outside else tr("Met."))
    if not c.given(length_to_diameter):
        c.decide(compact, tr("Not given."), {length_to_diameter: c[compact_ratio]})
        text = tr(
            "The enclosure is taken as compact. If it is longer than two diameters, as most silo cells are, give length_to_diameter."
        )
        c.warn("compact-enclosure", text, level="unsafe")
    text = tr("length_to_diameter is above {most}: the vent formula does not cover so long an enclosure.")
    c.refuse(
        text.format(most=longest_ratio.show(c[longest_ratio])), when=c[length_to_diameter] > c[longest_ratio]
    )


def solve_pressure(c: Calculation) -> None:
    """Solve `reduced_overpressure` from `vent_area`, then the formula at that pressure, as a check."""
    _check(c)
    for each in (basic_area, elongation_factor):
        text = tr("{name} cannot be pinned when vent_area is given.")
        c.refuse(text.format(name=each.name), when=c.given(each))
    c.solve(pressure_left, basic_vent, elongation)
    text = tr("The vent is larger than the formula can use: the pressure is held to the one that opens it.")
    c.warn("opening-pressure", text, when=c[reduced_overpressure] <= c[opening_overpressure])


def check_reduced(c: Calculation) -> None:
    """Refuse a `reduced_overpressure` that the vent or the dust, where they are given, cannot leave."""
    text = tr("reduced_overpressure must be at least opening_overpressure, and below max_overpressure.")
    if c.given(opening_overpressure):
        c.refuse(text, when=c[reduced_overpressure] < c[opening_overpressure])
    if c.given(max_overpressure):
        c.refuse(text, when=c[reduced_overpressure] >= c[max_overpressure])


def _compute(c: Calculation) -> None:
    if c.given(vent_area):
        solve_pressure(c)
    else:
        _check(c)
        check_reduced(c)
        c.solve(basic_vent, elongation, corrected_vent)
    text = tr(
        "The reduced pressure is above {strongest}, the strongest wall of the annex's table. Unless the enclosure is "
        "built for it, it bursts, and this vent does not protect it."
    ).format(strongest=reduced_overpressure.show(STRONGEST_WALL))
    c.warn("above-any-wall", text, when=c[reduced_overpressure] > STRONGEST_WALL, level="unsafe")


METHOD = Method(
    name="dust-vent",
    phenomenon="dust-vent",
    kind="regulatory",
    title=tr("Dust explosion vent, NFPA 68"),
    summary=tr(
        "The vent area that holds a dust explosion to a reduced pressure, or the reduced pressure that a given vent leaves."
    ),
    source=_ANNEX,
    scope=(tr("A primary explosion of dust in air, in one isolated enclosure at atmospheric pressure."),),
    limits=(
        *LIMITS,
        tr(
            "No worked case was available. This checks a study's figure; it does not replace the standard for design."
        ),
    ),
    inputs=(VOLUME, *inputs(required=True)),
    steps=(*PRESSURE_STEPS, corrected_vent),
    assumes=ASSUMES,
    headline=(reduced_overpressure, basic_area, elongation_factor, vent_area),
    needs=(one_of(vent_area, reduced_overpressure),),
    directions=Directions(
        farther=(
            "volume",
            "kst",
            "max_overpressure",
            "opening_overpressure",
            "length_to_diameter",
            "vent_area",
        ),
        nearer=("reduced_overpressure",),
        of=vent_area,
    ),
    example={
        "volume": "1000 m^3",
        "kst": "150 bar*m/s",
        "max_overpressure": "9 bar",
        "opening_overpressure": "100 mbar",
        "length_to_diameter": 4,
        "reduced_overpressure": "400 mbar",
    },
    compute=_compute,
)
