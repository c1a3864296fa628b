import csv
import io
import json
import re
from xml.etree import ElementTree

import openpyxl
import pypdf
import pytest

from virole.api.studies import run_study
from virole.report import study as report
from virole.report.records import csv_text
from virole.report.study import hazop, layers, notes

NAME = '=1+1 <b>*x*</b> #h(9pt) $a$ ../"--'
STUDY = f"""format = 1
title = '{NAME}'
[ground]
origin = {{ latitude = 45, longitude = 3 }}
boundary = [[-100, -100], [400, -100], [400, 100], [-100, 100]]
[[tank]]
id = '{NAME}'
position = [0, 0]
diameter = "43.2 m"
height = "15.325 m"
[[tank]]
id = "sphere"
position = [60, 0]
diameter = "12 m"
height = "12 m"
shape = "sphere"
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "study.toml"
    path.write_text(STUDY)
    return run_study(path)


@pytest.fixture(scope="module")
def files(run):
    return report.files(run, "fr")


def pdf_text(content):
    return " ".join(
        " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages).split()
    )


def test_the_table_of_phenomena_gives_distances_and_keeps_what_is_not_known(files):
    header, *rows = openpyxl.load_workbook(io.BytesIO(files["phenomena.xlsx"]))["Phénomènes dangereux"].values
    table = {row[1]: dict(zip(header, row, strict=True)) for row in rows}
    blast = table[f"{NAME} – explosion de bac"]
    assert [round(blast[f"{code} (m)"]) for code in ("SELS", "SEL", "SEI", "Bris de vitres")] == [
        51,
        68,
        149,
        298,
    ]
    assert (blast["Sort du site"], round(blast["Dépassement (m)"])) == ("oui", 198)
    assert (
        table["sphere – explosion de bac"]["SEI (m)"],
        table["sphere – explosion de bac"]["Sort du site"],
    ) == (
        "hors domaine",
        "inconnu",
    )
    assert table["sphere – projection du toit"]["SEI (m)"] == "inconnu"


def test_a_name_stays_text_in_every_output(run, files):
    for content in (files["phenomena.xlsx"], hazop.workbook(run, [NAME], "en")):
        cells = [
            cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row
        ]
        assert {cell.data_type for cell in cells if NAME in str(cell.value)} == {"s"}
    assert f"{NAME} – explosion de bac" in pdf_text(files["notes.pdf"])
    assert NAME in {f["properties"].get("item") for f in json.loads(files["zones.geojson"])["features"]}
    assert not any(element.tag.endswith("}b") for element in ElementTree.fromstring(files["map.svg"]).iter())
    assert not any(
        cell.startswith("=")
        for row in csv.reader(io.StringIO(csv_text(*report.rows(run, "en"))))
        for cell in row
    )
    assert all(scenario.slug.replace("-", "").isalnum() for scenario in run.scenarios)


def test_a_map_has_its_scale_north_and_legend_and_says_when_it_is_incomplete(files):
    for words in ("200 m", "N", "Limite du site", "50 mbar (SEI)", "Carte incomplète"):
        assert f'aria-label="{words}' in files["map-overpressure.svg"]


def test_layers_go_from_mild_and_light_to_severe_and_dark(run):
    found = layers.layers(run)
    assert [layer.level.threshold.value for layer in found] == [20, 50, 140, 170, 200, 300]
    lightness = [sum(bytes.fromhex(layer.colour[1:])) for layer in found]
    assert lightness == sorted(set(lightness), reverse=True)


def test_the_same_study_gives_the_same_bytes(run, files):
    assert report.files(run_study(run.study.path), "fr") == files


def test_a_long_pdf_keeps_the_inputs_of_the_notes_that_it_leaves_out(run, monkeypatch):
    monkeypatch.setattr(notes, "MOST_NOTES", 1)
    text = pdf_text(report.files(run, "en")["notes.pdf"])
    assert "The other calculations" in text
    assert all(s.result.fingerprint[:16] in text for s in run.scenarios)


def test_a_local_study_with_no_origin_says_that_it_has_no_geojson(cli, tmp_path):
    (tmp_path / "s.toml").write_text(STUDY.replace("origin", "# origin"))
    outcome = cli("run", tmp_path / "s.toml", "--out", tmp_path / "out")
    assert "No GeoJSON is written" in outcome.out
    written = {path.name for path in (tmp_path / "out").glob("[a-z]*")}
    assert written == {
        *("results.json", "phenomena.xlsx", "inspection-table.xlsx", "notes.pdf", "notes.docx"),
        *("map.svg", "map-overpressure.svg", "map.html", "zones.gpkg", "zones.svg"),
        *(f"zones-{e}-{c}.svg" for e in ("thermal", "overpressure", "toxic") for c in ("a-to-d", "e")),
    }


def test_the_contents_and_the_map_lead_to_each_note(files):
    reader = pypdf.PdfReader(io.BytesIO(files["notes.pdf"]))
    assert 'href="notes.pdf#nameddest=note-1"' in files["map.html"]
    page = reader.get_destination_page_number(reader.named_destinations["note-1"])
    assert "Note 1." in reader.pages[page].extract_text()
    assert re.search(rf"Note 1\. [^\n]*?explosion de bac[ .]*{page + 1} ", pdf_text(files["notes.pdf"]))
