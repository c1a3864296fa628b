import math
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from virole.report.drawing import width_of
from virole.report.plotting import COLOURS, Axis, with_margins
from virole.report.tornado import bars

SVG = "{http://www.w3.org/2000/svg}"


@given(
    low=st.floats(1e-4, 1e5),
    ratio=st.floats(1.01, 1e8) | st.just(1 + 1e-8),
    log=st.booleans(),
    length=st.integers(150, 450),
)
def test_an_axis_has_ticks_that_say_their_value_and_keep_apart(low, ratio, log, length):
    axis = Axis(low, low * ratio, 0, length, log)
    ticks = axis.ticks("en")
    assert len(set(ticks.values())) == len(ticks) >= 2
    assert ratio < 1.01 or np.diff(axis.at([*ticks])).min() > min(map(width_of, ticks.values()))
    for value, label in ticks.items():
        assert low * (1 - 1e-6) <= value <= low * ratio * (1 + 1e-6)
        if "×" not in label:
            assert float(label.replace("\u00a0", "")) == pytest.approx(value)


@pytest.mark.parametrize("values", [[], [math.nan], [0, 0], [140.0, 140.0], [-3, math.inf, 5]])
def test_an_axis_always_has_some_length(values):
    low, high = with_margins(values)
    assert low < high and all(low < each < high for each in values if math.isfinite(each))


def test_a_bar_runs_from_the_nominal_value_to_its_end_and_an_unknown_end_has_none():
    root = ElementTree.fromstring(bars(100, np.array([[80, 130], [math.nan, 110]]), ["a", "b"], "d", "en"))
    ticks = {each.get("aria-label"): each.get("transform") for each in root.iter(f"{SVG}g")}
    place = {value: ticks[str(value)].removeprefix("translate(").split()[0] for value in (80, 100, 110, 130)}
    drawn = [
        (COLOURS.index(bar.get("fill")), *bar.get("d")[1:].split()[:3:2])
        for bar in root.iter(f"{SVG}path")
        if bar.get("fill") in COLOURS[:2]
    ]
    # The longer of a row comes first, or it could hide the other. The legend comes last.
    assert drawn[:-2] == [
        (1, place[100], place[130]),
        (0, place[100], place[80]),
        (1, place[100], place[110]),
    ]
