"""What holds for every registered method, so that a new one is tested by being there."""

import json
import math

import numpy as np
import pint
import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import virole
from virole.core.declarations import may_read
from virole.core.dimensions import check_dimensions
from virole.core.engine import calculate
from virole.core.quantities import SI
from virole.core.units import unit
from virole.models.registry import all_methods, methods_of
from virole.report import markdown, note, pdf

every_method = pytest.mark.parametrize("method", all_methods(), ids=lambda method: method.name)
with_zones = pytest.mark.parametrize("method", [m for m in all_methods() if m.effects], ids=lambda m: m.name)
REGISTRY = pint.UnitRegistry(system="imperial")  # a caller's own, whose base units are yards and pounds


def ranges(method):
    return {e.name: [float(e.variable.read(end)) for end in e.typical] for e in method.inputs if e.typical}


def cases(method):
    """The example, with each input that has a typical range drawn from it."""
    steps = st.integers(0, 997)
    drawn = {
        name: steps.map(lambda i, a=low, b=high: a + (b - a) * i / 997)
        for name, (low, high) in ranges(method).items()
    }
    return st.fixed_dictionaries(drawn)


def calc(method, drawn, **more):
    return virole.calc(
        method.name, **{**method.example, **{name: SI(value) for name, value in drawn.items()}}, **more
    )


def figures(result):
    named = {name: value for name, value in result.si.items() if isinstance(value, np.ndarray)}
    return named | {(z.threshold.label.en, z.variant): z.distance_m for z in result.zones}


@every_method
def test_equations_are_homogeneous(method):
    assert method.definitions
    for definition in method.definitions:
        check_dimensions(definition)


@every_method
def test_it_is_described_in_both_languages(method):
    assert method.scope and method.limits and ranges(method)
    for words in (method.summary, *method.scope, *method.limits):
        assert words.en and words.fr and words.en != words.fr


@every_method
def test_a_name_stands_for_one_unit(method):
    units = {}
    for variable in [e.variable for e in method.inputs] + [
        v for d in method.steps for v in (*d.inputs, *d.outputs)
    ]:
        assert units.setdefault(variable.name, variable.unit) == variable.unit, variable.name


@every_method
def test_it_declares_what_the_tools_need(method):
    inputs = {entry.variable for entry in method.inputs}
    assert all(set(shape.sizes) <= inputs for shape in method.shapes)
    if any(zone.origin == "edge" for zone in calc(method, {}).zones):
        assert method.shape_from(method.example)
    for entry in method.inputs:
        assert (entry.role == "round-size") == entry.name.endswith(
            ("diameter", "radius")
        ) or not entry.variable.unit
        assert (entry.role == "target-height") == (entry.name == "target_height")
    for variable in [entry.variable for entry in method.accepted.values()]:
        assert variable.gauge == (variable.unit == "Pa" and "overpressure" in variable.name), variable.name


@every_method
def test_its_note_renders_everywhere(method):
    result = calc(method, {})
    assert virole.explain(result, "fr") != virole.explain(result, "en")
    assert "<math" in markdown.render(note.note(result), "fr", "page.md")
    assert pdf.render(note.note(result), "fr", title=method.title).startswith(b"%PDF")


@every_method
@settings(max_examples=12)
@given(data=st.data())
def test_valid_inputs_give_finite_real_ordered_results(method, data):
    result = calc(method, data.draw(cases(method)))
    for name, value in result.si.items():
        if isinstance(value, np.ndarray):
            assert value.dtype == float and np.isfinite(value).all(), name
    series = {}
    for zone in result.zones:
        assert (zone.status == "reached") == (math.isfinite(zone.distance_m) and zone.distance_m >= 0)
        if zone.status != "out_of_range" and zone.threshold.value is not None:
            reach = zone.distance_m if zone.status == "reached" else -1
            series.setdefault((zone.threshold.effect, zone.variant), []).append((zone.threshold.si, -reach))
    for pairs in series.values():
        shortfalls = [shortfall for _, shortfall in sorted(pairs)]
        assert shortfalls == sorted(shortfalls), "a higher threshold reaches farther"


@every_method
@settings(max_examples=4)
@given(data=st.data())
def test_the_same_answer_in_any_unit(method, data):
    drawn = data.draw(cases(method))
    foreign = {}
    for name, value in drawn.items():
        si = unit(method.accepted[name].variable.unit).pint
        converted = REGISTRY.Quantity(value, si)
        foreign[name] = converted.to(
            {"K ** (1)": "degF", "radian ** (1)": "degree"}.get(si) or converted.to_base_units().units
        )
    ours, theirs = (
        figures(calc(method, drawn)),
        figures(virole.calc(method.name, **{**method.example, **foreign})),
    )
    assert {key: float(value) for key, value in theirs.items()} == pytest.approx(
        {key: float(value) for key, value in ours.items()}, rel=1e-6, nan_ok=True
    )


@every_method
@settings(max_examples=3)
@given(data=st.data())
def test_arrays_equal_scalars(method, data):
    rows = data.draw(st.lists(cases(method), min_size=3, max_size=3))
    together = calc(method, {name: np.array([row[name] for row in rows]) for name in rows[0]})
    for index, row in enumerate(rows):
        alone = calc(method, row)
        for key, value in figures(alone).items():
            assert np.broadcast_to(figures(together)[key], 3)[index] == pytest.approx(
                float(value), rel=1e-6, nan_ok=True
            ), key
        assert [z.status for z in alone.zones] == [z.status[index] for z in together.zones]


@every_method
@settings(max_examples=3)
@given(data=st.data())
def test_results_survive_json(method, data):
    result = calc(method, data.draw(cases(method)))
    stored = json.loads(virole.to_json(result))
    again = virole.calc(stored["method"], **stored["inputs"])
    assert again.fingerprint == stored["fingerprint"]
    assert json.loads(virole.to_json(again)) == stored


@with_zones
@settings(max_examples=3)
@given(data=st.data())
def test_the_effect_at_the_edge_of_a_zone_is_its_threshold(method, data):
    drawn = data.draw(cases(method))
    zones = calc(method, drawn).zones
    # A threshold that is not regulatory has no chart reading, so it always comes from the curve.
    between = [
        SI(1.1 * z.threshold.si)
        for z in zones[:2]
        if z.threshold.effect == method.effects[0].name and z.threshold.value
    ]
    for zone in (*zones, *calc(method, drawn, thresholds=between).zones):
        if zone.edge is not None and zone.status == "reached":
            points = calc(method, drawn, at=[zone.edge]).points
            assert points.variable.name == zone.threshold.effect
            assert points.si[0] == pytest.approx(zone.threshold.si, rel=2e-3)


def test_a_phenomenons_methods_are_found_without_loading_the_others():
    for phenomenon in {method.phenomenon for method in all_methods()}:
        assert methods_of(phenomenon) == tuple(m for m in all_methods() if m.phenomenon == phenomenon)


@every_method
def test_its_example_needs_only_the_hypotheses_that_it_declares(method):
    """The site's cache counts on it."""
    result = calc(method, {})
    kept = {key: h for key, h in result.in_force.items() if may_read(method, h)}
    alone = calculate(evolve(result.request, hypotheses=evolve(result.in_force, entries=kept)))
    assert alone.fingerprint == result.fingerprint
