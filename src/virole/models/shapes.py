"""A shape on the ground: a `diameter`, or a `length` and a `width`, or an `outline`.

In its own axes a rectangle has its length along x, and an outline lies as it was drawn. A method lists
`INPUTS`, `STEPS` and calls `measure`; `corners` gives the shape about its centroid, from a result's inputs.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

import numpy as np
from sympy import pi, sqrt

from virole.core.calculation import Calculation
from virole.core.declarations import Input
from virole.core.equations import Equation, Procedure
from virole.core.errors import InputError, located, quoted
from virole.core.quantities import decimal_mark, parse_number, to_si, typed_unit
from virole.core.shapes import Disc, Polygon, Rectangle
from virole.core.sources import OWN_STEP
from virole.core.text import tr
from virole.core.units import Array
from virole.core.variables import Bounds, Values, Variable, as_words
from virole.data.bibliography import source
from virole.models.tank import NOT_A_RADIUS, diameter

Kind = Literal["circle", "rectangle", "polygon"]

MOST_VERTICES = 100
_LONGEST_TEXT = 100 * MOST_VERTICES
_FARTHEST = 1e8  # m: map coordinates fit
_SIZES = (1e-2, 1e4)  # m
_TRAILING_UNIT = re.compile(r"(.*[\d\].;)])\s*([^\W\d_]+)", re.DOTALL)

length = Variable("length", "L_s", "m", tr("length"))
width = Variable("width", "l_s", "m", tr("width"))
outline = Variable("outline", "", "", tr("outline on the ground"))
area = Variable("area", "S", "m^2", tr("area on the ground"))
perimeter = Variable("perimeter", "P", "m", tr("perimeter"))


def parse_outline(given: object) -> str:
    """A simple polygon, as text in metres that reads back unchanged.

    ``given`` is "0 0; 132 0; 132 100; 0 100 m", "[[0, 0], [132, 0], [132, 100]] m", or pairs with a unit
    in any form that a quantity takes.
    """
    points = _from_text(given) if isinstance(given, str) else _from_pairs(given)
    if points.ndim != 2 or points.shape[1] != 2 or not (np.abs(points) < _FARTHEST).all():
        raise _malformed(given)
    points = np.round(points, 9) + 0.0
    points = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]  # a closing or repeated vertex
    _check(points, given)
    return "; ".join(" ".join(repr(float(v)).removesuffix(".0") for v in point) for point in points) + " m"


def _from_pairs(given: object) -> Array:
    if not isinstance(given, list | tuple):
        return to_si(given, "m")
    if len(given) > MOST_VERTICES + 1:
        raise _wrong_count()
    pairs = [to_si(pair, "m") for pair in given]
    if any(pair.shape != (2,) for pair in pairs):
        raise _malformed(given)
    return np.array(pairs)


def _from_text(given: str) -> Array:
    if len(given) > _LONGEST_TEXT:
        raise _wrong_count()
    found = _TRAILING_UNIT.fullmatch(given.strip())
    if not found:
        raise _malformed(given)
    body, spelling = found.groups()
    if body.startswith("["):
        try:
            return to_si({"value": json.loads(body), "unit": spelling}, "m")
        except (json.JSONDecodeError, RecursionError):
            raise _malformed(given) from None
    pairs = [_pair(vertex) for vertex in re.split(r"[;\n]", body) if vertex.strip()]
    mark = decimal_mark(word for pair in pairs for word in pair)
    numbers = []
    for rank, pair in enumerate(pairs, start=1):
        with located(tr("vertex {rank}").format(rank=rank)):
            if len(pair) != 2:
                raise _malformed(given)
            numbers.append([parse_number(word, mark) for word in pair])
    return to_si({"value": numbers, "unit": spelling}, "m")


def _unit_of(given: object) -> str:
    """That of an outline that was read, or of its first vertex."""
    if isinstance(given, list | tuple):
        return _unit_of(given[0])
    found = _TRAILING_UNIT.fullmatch(given.strip()) if isinstance(given, str) else None
    return found[2] if found else typed_unit(given, 0, "m") or "m"


def _pair(vertex: str) -> list[str]:
    """ "1,5 2", "1.5, 2" and "1.5,2" are the same two numbers."""
    words = re.split(r"\s*,\s+|\s+", vertex.strip().strip("()").strip())
    return words[0].split(",") if len(words) == 1 else words


def _check(points: Array, given: object) -> None:
    from shapely import LinearRing

    if not 3 <= len(points) <= MOST_VERTICES:
        raise _wrong_count()
    local = points - points[0]
    size = float(np.ptp(local, axis=0).max())
    if not _SIZES[0] <= size <= _SIZES[1]:
        limit = Bounds(low=_SIZES[0]) if size < _SIZES[0] else Bounds(high=_SIZES[1])
        text = tr("an outline must be {limit} across. Check its unit and each vertex.")
        raise InputError(text.format(limit=limit.describe(_unit_of(given))))
    if not LinearRing(local).is_simple or abs(signed_area(local)) < 1e-6 * size**2:
        raise InputError(
            tr(
                "the outline crosses or touches itself, or has no area. List its vertices in order, once round."
            )
        )


def _wrong_count() -> InputError:
    text = tr("an outline has from 3 to {most} distinct vertices.")
    return InputError(text.format(most=MOST_VERTICES))


def _malformed(given: object) -> InputError:
    text = tr(
        '{given} is not an outline. Write x and y for each vertex, then one unit: "0 0; 40 0; 40 25; 0 25 m".'
    )
    return InputError(text.format(given=quoted(given)))


@lru_cache(maxsize=256)
def vertices(parsed: str) -> Array:
    """The vertices of what `parse_outline` gave, in its own coordinates, anticlockwise."""
    points = np.array([vertex.split() for vertex in parsed.removesuffix(" m").split(";")], dtype=float)
    points = points if signed_area(points) > 0 else points[::-1].copy()
    points.flags.writeable = False
    return points


def _fan(points: Array) -> tuple[Array, Array]:
    """The signed areas and the centroids of the triangles that join each side to the first vertex."""
    start = points - points[0]
    end = np.roll(start, -1, axis=0)
    return (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / 2, points[0] + (start + end) / 3


def signed_area(points: Array) -> float:
    """Positive if the vertices run anticlockwise."""
    return float(_fan(points)[0].sum())


def centroid(points: Array) -> Array:
    areas, centres = _fan(points)
    found: Array = areas @ centres / areas.sum()
    return found


def side_lengths(points: Array) -> Array:
    found: Array = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1)
    return found


def rectangle(along_x: float, along_y: float) -> Array:
    return np.asarray(
        np.array([[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]]) * [along_x / 2, along_y / 2]
    )


def circle(across: float, sides: int = 72) -> Array:
    """A regular polygon whose vertices are on the circle."""
    angles = np.arange(sides) * 2 * np.pi / sides
    return np.asarray(np.stack([np.cos(angles), np.sin(angles)], axis=1) * across / 2)


def kind_of(inputs: Values) -> Kind:
    """Which shape these inputs give. Anything but exactly one is refused."""
    kinds: dict[tuple[str, ...], Kind] = {
        ("diameter",): "circle",
        ("length", "width"): "rectangle",
        ("outline",): "polygon",
    }
    named = tuple(entry.name for entry in INPUTS if entry.name in inputs)
    if named in kinds:
        return kinds[named]
    text = tr("give one shape: diameter, or length and width, or outline.")
    given = tr(" Given: {names}.").format(names=", ".join(named))
    raise InputError(text + given if named else text)


def corners(inputs: Values) -> Array:
    """The shape of one case, anticlockwise about its centroid, from inputs in SI."""
    kind = kind_of(inputs)
    if kind == "circle":
        return circle(float(np.asarray(inputs["diameter"])))
    if kind == "rectangle":
        return rectangle(float(np.asarray(inputs["length"])), float(np.asarray(inputs["width"])))
    points = vertices(as_words(inputs["outline"]))
    return points - centroid(points)


SIZES = (diameter, (length, width))
"""The usual ways to give a shape."""
SHAPES = (Polygon(outline), Rectangle(length, width), Disc(diameter))
INPUTS = (
    Input(diameter, role="round-size", required=False, aliases=("D", "diam", "Ø"), false_friend=NOT_A_RADIUS),
    Input(length, role="size", required=False, aliases=("long",)),
    Input(width, role="size", required=False, aliases=("larg",)),
    Input(
        outline,
        role="size",
        required=False,
        parse=parse_outline,
        aliases=("contour", "polygon", "polygone"),
        help=tr(
            'x and y of each vertex in order, then one unit: "0 0; 40 0; 40 25; 0 25 m". At most 100 vertices.'
        ),
    ),
)

_GEOMETRY = source("first-principles").at(OWN_STEP)
_MEASURES: Mapping[Kind, tuple[Equation | Procedure, ...]] = {
    "circle": (
        Equation(area, pi * diameter**2 / 4, source=_GEOMETRY),
        Equation(perimeter, pi * diameter, source=_GEOMETRY),
    ),
    "rectangle": (
        Equation(area, length * width, source=_GEOMETRY),
        Equation(perimeter, 2 * (length + width), source=_GEOMETRY),
    ),
    "polygon": (
        Procedure(
            name="polygon-measures",
            title=tr("area and perimeter of the outline"),
            note=tr("By the shoelace formula, and the sum of the sides."),
            inputs=(outline,),
            outputs=(area, perimeter),
            function=lambda parsed: (signed_area(vertices(parsed)), side_lengths(vertices(parsed)).sum()),
            source=_GEOMETRY,
        ),
    ),
}
STEPS = tuple(step for steps in _MEASURES.values() for step in steps)
SIMPLE_STEPS = (*_MEASURES["circle"], *_MEASURES["rectangle"])

AREA = Input(
    area, role="size", required=False, help=tr("Alone, it gives a square; with one side, a rectangle.")
)
_square_side = Equation(length, sqrt(area), source=_GEOMETRY)
_other_length = Equation(length, area / width, source=_GEOMETRY)
_other_width = Equation(width, area / length, source=_GEOMETRY)
AREA_STEPS = (_square_side, _other_length, _other_width)
_SQUARE = tr(
    "Only the area is given: the shape is taken to be a square. A longer shape may reach farther from its long side."
)
_RECTANGLE = tr("The shape is taken to be a rectangle, whose other side comes from the area.")


def measure(c: Calculation, *, from_area: bool = False) -> Kind:
    """Solve `area` and `perimeter` for the shape that was given, and say which it is.

    With ``from_area``, for a method that lists `AREA` and `AREA_STEPS`, an area stands in for missing sides.
    """
    sizes = [entry.variable for entry in INPUTS if c.given(entry.variable)]
    if from_area and c.given(area) and sizes in ([], [length], [width]):
        if sizes:
            c.solve(_other_width if c.given(length) else _other_length)
            c.warn("shape-assumed", _RECTANGLE)
        else:
            c.solve(_square_side, _other_width)
            c.warn("shape-assumed", _SQUARE, level="unsafe")
        c.solve(_MEASURES["rectangle"][-1])  # the perimeter alone: the area is an input here, and no pin
        return "rectangle"
    kind = kind_of(c.request.inputs)
    c.solve(*_MEASURES[kind])
    return kind
