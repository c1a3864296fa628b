import math

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import virole
from virole import InputError
from virole.core.quantities import decimal_mark, parse_number, to_si
from virole.core.text import Text
from virole.core.units import SPELLINGS, unit
from virole.core.variables import Bounds, Variable

REGISTRY = pint.UnitRegistry()


@pytest.mark.parametrize(
    "spelling", [*SPELLINGS, "°C", "m3/h", "kW/m²", "kg.m-2.s-1", "(kW/m^2)^(4/3)*s", "L/min/m"]
)
def test_each_unit_agrees_with_pint(spelling):
    ours = unit(spelling)
    theirs = REGISTRY.Quantity(2.0, ours.pint).to_base_units()
    assert ours.to_si(2.0) == pytest.approx(theirs.magnitude, rel=1e-12)
    bases = ("[length]", "[mass]", "[time]", "[temperature]", "[substance]")
    assert [float(power) for power in ours.dimension[:5]] == pytest.approx(
        [theirs.dimensionality.get(b, 0) for b in bases]
    )


@pytest.mark.parametrize(
    ("written", "si_unit", "value"),
    [
        ("43.2m", "m", 43.2),
        ("43,2 m", "m", 43.2),
        ("1 500 m", "m", 1500),
        ("1\u202f500,5 mètres", "m", 1500.5),
        ("0,500 m", "m", 0.5),
        ("1,234.5 m", "m", 1234.5),
        ("1.234,5 m", "m", 1234.5),
        ("50 mb", "Pa", 5000),
        ("1.013e5 Pa", "Pa", 101300),
        ("2 m3", "m^3", 2),
        ("20 °C", "K", 293.15),
        ("−5°C", "K", 268.15),
        ("75°", "rad", math.radians(75)),
        ("80 %", "", 0.8),
    ],
)
def test_values_as_people_write_them(written, si_unit, value):
    assert to_si(written, si_unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("given_value", "si_unit", "cause"),
    [
        ("43.2", "m", "has no unit"),
        (43.2, "m", "has no unit"),
        ("75", "rad", "has no unit"),
        ("43.2 kg", "m", "wrong dimension"),
        ("0.8 m", "", "pure number"),
        ("1,500 m", "m", "ambiguous"),
        ("43 2 m", "m", "not a finite number"),
        ("nan m", "m", "not a finite number"),
        ("1e999 m", "m", "not a finite number"),
        ("3 furlong", "m", "not a unit"),
        (True, "", "not a finite number"),
        (REGISTRY.Quantity(3, "kg"), "m", "wrong dimension"),
        (REGISTRY.Quantity(75, ""), "rad", "wrong dimension"),
        (np.array([1 + 2j]), "", "not a finite number"),
    ],
)
def test_what_is_refused_and_why(given_value, si_unit, cause):
    with pytest.raises(InputError, match=cause):
        to_si(given_value, si_unit)


def test_a_pressure_must_be_of_the_kind_that_its_name_says():
    assert to_si("0.5 barg", "Pa", gauge=True) == 5e4
    assert to_si("60 bar abs", "Pa", gauge=False) == 6e6
    with pytest.raises(InputError, match="this one is gauge"):
        to_si("1.5 bara", "Pa", gauge=True)
    with pytest.raises(InputError, match="this one is absolute"):
        to_si("60 barg", "Pa", gauge=False)


def test_neighbours_prove_the_decimal_mark():
    assert decimal_mark(["43,2 m", "15,325 m"]) == ","
    assert decimal_mark(["43,2 m", "1.5 m"]) is None
    assert decimal_mark(["15,325 m"]) is None
    assert parse_number("15,325", ",") == 15.325


_PIECES = st.sampled_from(
    [*"0123456789.,-+e ^*/()°%²·_\0", "m", "kg", "bar", "min", "C", "1e308", "inf", "km9", "é"]
)


@settings(max_examples=1000)
@given(st.lists(_PIECES, max_size=12).map("".join), st.sampled_from(["", "m", "Pa", "K"]))
def test_any_text_gives_a_number_or_a_clear_error(written, si_unit):
    try:
        value = to_si(written, si_unit)
    except InputError as error:
        assert error.text.en != error.text.fr
    else:
        assert value.dtype == float and not np.isnan(value)


@pytest.mark.parametrize(
    "typed",
    ["200000 mm", ["3 m", "200000 mm"], {"value": 200000, "unit": "mm"}, REGISTRY.Quantity(200000, "mm")],
)
def test_a_limit_is_given_in_the_unit_that_was_typed(typed):
    height = Variable("height", "H", "m", Text.plain("height"), Bounds(0, 100))
    with pytest.raises(InputError, match=r"^200\s000 mm is out of range.* at most 100\s000 mm"):
        height.read(typed)


def test_a_limit_that_a_method_sets_is_given_in_that_unit_too():
    with pytest.raises(InputError, match=r"from 1 cm to 1.* cm"):
        virole.calc("pool-fire", product="gasoline", diameter="0.5 cm")
    corners = [[0, 0], [4, 0], [4, 3]]
    for outline in (
        "0 0; 4 0; 4 3 mm",
        {"value": corners, "unit": "mm"},
        [[f"{x} mm" for x in c] for c in corners],
    ):
        with pytest.raises(InputError, match="at least 10 mm across"):
            virole.calc("pool-fire", product="gasoline", outline=outline)
    warnings = virole.calc("tank-explosion", diameter="20 m", height="20000 cm").warnings
    assert any("100 cm to 5000 cm" in each.text.en for each in warnings)
