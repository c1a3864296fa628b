"""A threshold is spelt the same way in a header and in an option."""

import pytest

import virole
from virole.core.errors import InputError
from virole.models import registry
from virole.tables.levels import find_level, levels_asked
from virole.tables.vocabulary import Vocabulary

SPELLINGS = {
    ("tank-explosion", "50 mbar"): [
        "d50",
        "Z EI",
        "50mb",
        "50 hPa",
        "5e3 Pa",
        ".05 bar",
        "0,05 bar",
        "ZEI",
        "sei",
    ],
    ("tank-explosion", "140 mbar"): ["ZPEL", "SEL (140 mbar)", "effets létaux"],
    ("tank-explosion", "200 mbar"): ["200 mbar / 8 kW/m²", "8 kW/m² / 200 mbar (SELS)"],
    ("pool-fire", "8 kW/m²"): ["200 mbar / 8 kW/m²"],
    ("tank-explosion", "20 mbar"): ["bris de vitres"],
    ("pool-fire", "3 kW/m²"): ["3kW", "3 kW/m²", "3000 W/m2", "3 kW.m-2", "d3"],
    ("toxic-cloud", "SEL"): ["SPEL", "CL 1 %", "SEL (CL 1 %)", "CL1%", "LC1 %", "SEL1%", "SEL 1%"],
    ("toxic-cloud", "SELS"): ["SEL 5 %", "Effets létaux (CL 5 %)", "CL5%", "LC 5%", "SELS5%", "SELS (5 %)"],
}


@pytest.mark.parametrize(
    ("name", "label", "written"), [(*key, each) for key, some in SPELLINGS.items() for each in some]
)
def test_a_header_and_an_option_read_alike(name, label, written):
    method = registry.method(name)
    (asked,) = levels_asked(method, written)
    assert asked.label.en == label
    assert find_level([written], Vocabulary(method, {})).threshold == asked


@pytest.mark.parametrize(
    "written",
    [
        "-50 mbar",
        "50 kg",
        "SEI 60",
        "50 mbar SEL",
        "SEI, SEL",
        "3kW",
        "d60",
        "200 mbar / 3 kW/m²",
        "200 mbar / -8 kW/m²",
        "8 kW/m² / -200 mbar",
    ],
)
def test_an_option_passes_over_nothing(written):
    with pytest.raises(InputError, match="threshold"):
        virole.calc("tank-explosion", diameter="10 m", height="10 m", thresholds=[written])


def test_calc_takes_a_header_s_spelling():
    result = virole.calc(
        "tank-explosion", diameter="10 m", height="10 m", thresholds=["bris de vitres", "d50"]
    )
    assert [zone.threshold.value for zone in result.zones] == [20, 50]


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("pool-fire", "5 m/s"),
        ("pool-fire", "8 t"),
        ("toxic-cloud", "CL 50 %"),
        ("toxic-cloud", "SEL (CL 50 %)"),
    ],
)
def test_a_figure_of_another_kind_is_no_threshold(name, header):
    assert find_level([header], Vocabulary(registry.method(name), {})) is None


def test_a_name_and_its_value_head_no_table(tmp_path):
    """The height under it would be taken for a distance to that flux."""
    table = "id;méthode;produit;diamètre (m);3 kW/m²\nT1;pool-fire;essence;18;30\n\n;peak_flux;6,5 kW/m²\n;Hauteur;12 m\n"
    (tmp_path / "table.csv").write_text(table, "utf-8")
    claims = [checked.claim for row in virole.audit(tmp_path / "table.csv").rows for checked in row.claims]
    assert [claim.threshold.value for claim in claims] == [3]


@pytest.mark.parametrize("names", ["Phénomène;Pouvoir émissif (kW/m²)", ";Remarque", ";"])
@pytest.mark.parametrize("header", ["Distance à 4 kW/m² (m)", "4 kW/m²"])
def test_a_second_header_with_one_threshold_starts_a_table(tmp_path, names, header):
    first = (
        "Phénomène;Pouvoir émissif (kW/m²);8 kW/m²;Diamètre (m);Produit\nFeu de nappe A;30;20;20;essence\n"
    )
    second = f"{names};{header}\nFeu de nappe B;30;21\n"
    (tmp_path / "table.csv").write_text(first + "\n" + second, "utf-8")
    claims = [claim for row in virole.audit(tmp_path / "table.csv").table.rows for claim in row.claims]
    assert {(c.threshold.value, c.printed) for c in claims if c.threshold} == {(8, "20"), (4, "21")}


@pytest.mark.parametrize("header", ["D3 (L)", "D3 (l)"])
def test_the_mark_of_a_side_is_no_unit(header):
    assert find_level([header], Vocabulary(registry.method("pool-fire"), {})).threshold.value == 3
