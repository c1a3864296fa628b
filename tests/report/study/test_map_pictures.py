"""What a reader would measure on a map with a ruler."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from virole.api.studies import run_study
from virole.report.study import layers, maps, six_maps

SVG = "{http://www.w3.org/2000/svg}"
X, Y = 700_000, 6_600_000


def tank(name, x, y, diameter=20):
    return f'[[tank]]\nid = "{name}"\nposition = [{x}, {y}]\ndiameter = "{diameter} m"\nheight = "12 m"\n'


def drawn(folder, text):
    (folder / "study.toml").write_text(f"format = 1\n{text}", "utf-8")
    run = run_study(folder / "study.toml")
    picture = maps.six_figures(run, six_maps.six_maps(run), "en")["zones-overpressure-a-to-d"]
    return run, ElementTree.fromstring(picture.svg)


def lines(root, attribute, value):
    """Those of the first path that has it. The legend comes after."""
    path = next(each for each in root.iter(f"{SVG}path") if each.get(attribute) == value)
    return [np.array(each.rstrip("Z").split(), float).reshape(-1, 2) for each in path.get("d").split("M")[1:]]


def words(root):
    labelled = (each for each in root.iter(f"{SVG}g") if each.get("aria-label"))
    return {
        each.get("aria-label"): np.array(re.findall(r"-?[\d.]+", each.get("transform"))[:2], float)
        for each in labelled
    }


def turn(ring):
    x, y = ring.T
    return np.sign(x @ np.roll(y, -1) - y @ np.roll(x, -1))


def test_a_zone_has_its_distance_by_the_scale_bar_and_its_place_by_the_axes(tmp_path):
    run, root = drawn(tmp_path, f'[ground]\ncrs = "EPSG:2154"\n{tank("T", X + 20, Y - 40)}')
    [blast] = [each.result for each in run.scenarios if each.id == "T/explosion"]
    [bar], written = lines(root, "stroke-width", "3"), words(root)
    metre = np.ptp(bar[:, 0]) / next(float(each[:-2]) for each in written if each.endswith(" m"))
    for code in ("SEI", "SEL", "SELS"):
        [ring] = lines(root, "stroke", six_maps.colour("overpressure", code))
        assert np.ptp(ring, axis=0) / 2 / metre == pytest.approx([blast.zone(code).distance_m] * 2, rel=0.003)
    origin = written["700\u00a0000"][0], written["6\u00a0600\u00a0000"][1]
    centre = (ring.min(axis=0) + ring.max(axis=0)) / 2
    assert (centre - origin) / metre == pytest.approx([20, 40], abs=0.3)


def test_the_ground_that_zones_surround_stays_clear(tmp_path):
    turns = np.arange(12) * np.pi / 6
    tanks = (tank(f"T{n}", round(200 * np.cos(a)), round(200 * np.sin(a))) for n, a in enumerate(turns))
    _, root = drawn(tmp_path, "".join(tanks))
    outside, hole = lines(root, "stroke", six_maps.colour("overpressure", "SEI"))
    assert turn(outside) == -turn(hole)


def test_an_item_too_small_for_the_scale_is_still_drawn(tmp_path):
    _, root = drawn(tmp_path, tank("A", 0, 0, 1) + tank("B", 40_000, 0, 1))
    assert [len(ring) > 3 for ring in lines(root, "stroke", layers.ITEM_COLOUR)] == [True, True]
