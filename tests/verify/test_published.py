"""The same cases and derivations as ``virole validate`` and ``virole derive``."""

import pytest
from attrs import evolve

import virole
from virole.core.declarations import may_read
from virole.core.engine import calculate
from virole.data.hypotheses import defaults
from virole.verify.case_files import published_cases
from virole.verify.derive import derivations, work
from virole.verify.replay import may_move, replay


@pytest.mark.parametrize("file", [f for f in published_cases() if f.content.case], ids=lambda file: file.name)
def test_published_figures_replay(file):
    validation = replay([file], defaults())
    assert validation.values or validation.ratios
    assert [
        (v.case.id, v.label, v.printed, v.computed) for v in validation.values if v.status == "failed"
    ] == []


@pytest.mark.parametrize("derivation", derivations(), ids=lambda derivation: derivation.name)
def test_derivations_hold(derivation):
    worked = work(derivation, defaults())
    assert worked.coefficients or any(line.holds for line in worked.sheet.lines)
    assert [line.text.en for line in worked.sheet.lines if line.holds is False] == []
    assert [(c.id, c.printed, c.derived) for c in worked.coefficients if c.status == "failed"] == []


def test_case_and_coefficient_ids_are_unique():
    cases = [case.id for file in published_cases() for case in file.content.case]
    coefficients = [c.id for c in virole.derive().coefficients]
    assert len(set(cases)) == len(cases)
    assert len(set(coefficients)) == len(coefficients)


def test_the_17_tank_table_is_all_there():
    files = {file.name: file for file in published_cases()}

    def totals(name):
        replayed = replay([files[f"gtdli-2006/tanks-{name}"]], defaults())
        return sum(value.label.endswith("mbar") for value in replayed.values), replayed.totals["calibrated"]

    assert totals("gtdli")[0] == 85
    assert totals("ineris") == (51 + 9 + 17 + 3, 20)
    assert totals("technip") == (85, 85)


def test_a_changed_hypothesis_makes_cases_fail(cli):
    outcome = cli("validate", "--set", "tank_burst.fragment_fraction=0.5", "--format", "json")
    failed = {value["case"] for value in outcome.json["values"] if value["status"] == "failed"}
    assert outcome.code == 1
    assert {"gtdli-tank-10", "t001a-fill-80", "t001a-missile-8400"} <= failed
    assert "t001a-firewater" not in failed


def test_derive_shows_before_and_after(cli):
    record = cli("derive", "--set", "tank_burst.fragment_fraction=0.5", "--format", "json").json
    by_id = {coefficient["id"]: coefficient for coefficient in record["coefficients"]}
    squat = by_id["gtdli.squat.50mbar"]
    assert squat["status"] == "changed"
    assert squat["derived"] / squat["before"] == pytest.approx((0.5 / 0.4) ** (1 / 3))
    assert by_id["missile.twice-gravity"]["status"] == "reproduced"
    assert "gtdli-tank-10" in {value["case"] for value in record["moved"]}
    assert "d_50 = 0.1124·(D²·H·P_atm)^(1/3)" in {formula["text"] for formula in record["formulas"]}


def test_formulas_say_where_they_hold():
    (worked,) = (
        w
        for w in virole.derive(set={"tank_burst.class_limit": 0.8}).derivations
        if w.derivation.name == "tank-tnt"
    )
    assert {formula.title.en.partition(" (")[0] for formula in worked.sheet.formulas} == {
        "IT89",
        "GTDLI, H/D ≤ 0.8",
        "GTDLI, H/D > 0.8",
    }


def test_a_published_case_needs_only_the_hypotheses_that_its_method_declares(monkeypatch):
    """So a change to any other spares its replay."""

    def with_those_alone(request):
        kept = {key: h for key, h in request.hypotheses.items() if may_read(request.method, h)}
        return calculate(evolve(request, hypotheses=evolve(request.hypotheses, entries=kept)))

    def figures(validation):
        return [(v.computed, v.status, v.note) for v in (*validation.values, *validation.ratios)]

    published = figures(virole.validate())
    monkeypatch.setattr("virole.verify.replay.calculate", with_those_alone)
    monkeypatch.setattr("virole.verify.replay.may_move", lambda *_: True)
    assert figures(virole.validate()) == published


def test_a_change_replays_the_cases_that_may_read_it():
    def replayed(values):
        user = defaults().with_values(values)
        return {case.method for f in published_cases() if may_move(f, user) for case in f.content.case}

    assert replayed({}) == set()
    assert {"tank-explosion", "flash-fire"} & replayed({"tank_burst.gamma": 1.3}) == {"tank-explosion"}
    assert {"tank-explosion", "flash-fire"} <= replayed({"product.mine.molar_mass": "50 g/mol"})
