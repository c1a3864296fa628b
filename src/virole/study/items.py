"""Reading the items of a study, then setting them down in its plane."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np
import shapely
from attrs import evolve, field, frozen

from virole.core.declarations import Input
from virole.core.errors import InputError, quoted, unknown
from virole.core.methods import Method
from virole.core.quantities import SI, DecimalMark, amount, decimal_mark, typed_unit
from virole.core.text import Text, tr
from virole.core.units import Array
from virole.core.variables import Bounds, Plain, Variable
from virole.data.structure import structure
from virole.models import registry
from virole.models.shapes import MOST_VERTICES, parse_outline
from virole.study import geometry
from virole.study.catalogue import FREE, SHAPE, SIZES, Kind, catalogue
from virole.study.claims import read_typed
from virole.study.faults import Faults
from virole.study.frame import MAX_EXTENT, Frame
from virole.study.model import Item
from virole.study.statements import FACTS, STATED, by_phenomenon, read_statements

MAX_ID = 80
KEY = tr("key")
REQUIRED = tr("this key is required.")
ROTATION = Variable(
    "rotation",
    "θ",
    "rad",
    tr("angle of the length, anticlockwise from the x axis"),
    Bounds(-2 * math.pi, 2 * math.pi),
    shown="deg",
)


@frozen
class _Choices:
    """What any item may say besides its place and its values."""

    name: Text = field(default=Text.plain(""))
    methods: dict[str, str] = field(factory=dict)
    exclude: dict[str, Text] = field(factory=dict)
    inputs: dict[str, dict[str, Any]] = field(factory=dict)


@frozen(eq=False)
class Draft:
    """An item with no outline yet. ``points`` are its position or its corners, as the file gives them."""

    item: Item
    points: Array


def read_value(entry: Input, given: object, mark: DecimalMark | None = None) -> SI | Plain:
    """One value, in a form that `Request.read` takes again."""
    value = entry.read(given, mark)
    if not isinstance(value, np.ndarray):
        return value
    if value.ndim:
        raise InputError(tr("expected one value, not a list."))
    return SI(float(value))


def _single(read: object) -> float:
    """What `read_value` gave for a number."""
    assert isinstance(read, SI)
    return float(read.value)


def justified(reason: Text) -> Text:
    if not reason.en.strip() or not reason.fr.strip():
        raise InputError(tr("give the justification, in words."))
    return reason


def read_item(kind_name: str, table: Mapping[str, Any], where: Text, faults: Faults) -> Draft | None:
    """An item from its table; None if it has a fault, which is noted."""
    kind, before = catalogue().kinds[kind_name], len(faults.found)
    identifier = table.get("id")
    named = isinstance(identifier, str) and 0 < len(identifier.strip()) <= MAX_ID and identifier.isprintable()
    place = where + " " + quoted(identifier) if named else where
    if not named:
        text = tr("give a name of 1 to {n} characters, on one line and in quotation marks.")
        faults.add(text.format(n=MAX_ID), place, "id")

    own = ["name"] if kind_name == FREE else list(attrs.fields_dict(_Choices))
    choices = _Choices()
    with faults.at(place):
        choices = structure({key: table[key] for key in own if key in table}, _Choices)
    keys, shapes, methods = kind.keys, kind.shapes, dict(choices.methods)
    if kind_name == FREE:
        if (method := _free_method(table, place, faults)) is None:
            return None
        keys, shapes, methods = {**SIZES, **method.accepted}, list(SHAPE), {method.name: method.name}
        keys.pop("outline", None)
        own.append("method")
    else:
        _check_choices(kind, choices, place, faults)
    own += ["id", "position", *(["outline"] * ("outline" in shapes)), *(["rotation"] * ("length" in shapes))]

    own += [*STATED, *(key for key in FACTS.get(kind_name, ()) if key not in keys)]
    phenomena = (
        next(iter(methods)) if kind_name == FREE else [n for n, p in kind.phenomena.items() if not p.aloft]
    )
    stated = read_statements(kind_name, table, phenomena, place, faults)
    claimed = by_phenomenon(table, "claimed", read_typed, phenomena, place, faults)

    values, mark = {}, decimal_mark(table.values())
    for key in (key for key in table if key not in own):
        if key not in keys:
            faults.add(unknown(KEY, key, [*own, *keys]).text, place)
            continue
        with faults.at(place, key):
            values[key] = read_value(keys[key], table[key], mark)
            if key in SIZES and _single(values[key]) > MAX_EXTENT:
                limit = amount(MAX_EXTENT, typed_unit(table[key], MAX_EXTENT, "m") or "km")
                raise InputError(tr("the limit is {limit}.").format(limit=limit))
    points, rotation = np.zeros((1, 2)), 0.0
    with faults.at(place):
        _check_shape(kind, {key for key in table if key in (*shapes, "position", "rotation")})
    for key in (key for key in ("position", "outline", "rotation") if key in table and key in own):
        with faults.at(place, key):
            if key == "rotation":
                rotation = _single(read_value(Input(ROTATION), table[key], mark))
            else:
                points = (
                    geometry.read_ring(table[key], MOST_VERTICES)
                    if key == "outline"
                    else geometry.read_point(table[key])[None]
                )
    if len(faults.found) > before:
        return None
    item = Item(
        id=str(identifier).strip(),
        kind=kind_name,
        name=choices.name if choices.name.en else None,
        position=(0.0, 0.0),
        outline=None,
        rotation=rotation,
        values=values,
        methods=methods,
        excluded=choices.exclude,
        inputs=choices.inputs,
        stated=stated,
        claimed=claimed,
        place=place,
    )
    return Draft(item, points)


def attribute_keys(kind_name: str, table: Mapping[str, Any]) -> list[str]:
    """The keys that an attribute of a GIS file may give."""
    kind, rated = catalogue().kinds[kind_name], ("probability", "kinetics")
    if kind_name == FREE:
        return ["id", "name", *SIZES, *registry.method(str(table.get("method", ""))).accepted, *rated]
    each = (f"{key}.{phenomenon}" for key in rated for phenomenon in kind.phenomena)
    return list(dict.fromkeys(["id", "name", *kind.keys, *FACTS.get(kind_name, ()), *each]))


def methods_of(item: Item) -> dict[str, Method]:
    """The method of each phenomenon that is on the ground."""
    usual = {name: each.method for name, each in item.nature.phenomena.items() if not each.aloft}
    return {name: registry.method(method) for name, method in (usual | dict(item.methods)).items()}


def _free_method(table: Mapping[str, Any], place: Text, faults: Faults) -> Method | None:
    with faults.at(place, "method"):
        if "method" not in table:
            raise InputError(REQUIRED)
        return registry.method(str(table["method"]))
    return None


def _check_choices(kind: Kind, choices: _Choices, place: Text, faults: Faults) -> None:
    tables: dict[str, Mapping[str, Any]] = {
        "methods": choices.methods,
        "exclude": choices.exclude,
        "inputs": choices.inputs,
    }
    for key, table in tables.items():
        for name, content in table.items():
            with faults.at(place, key):
                if name not in kind.phenomena:
                    raise unknown(tr("phenomenon of this item"), name, kind.phenomena)
            if name not in kind.phenomena:
                continue
            methods = kind.phenomena[name].methods
            with faults.at(place, f"{key}.{name}"):
                if key != "exclude" and (below := kind.phenomena[name].aloft):
                    text = tr("this follows {key}.{name}: give that.")
                    raise InputError(text.format(key=key, name=below))
                if key == "exclude":
                    justified(content)
                elif key == "methods" and content not in methods:
                    raise unknown(tr("method for this phenomenon"), content, methods)
            if key == "inputs":
                chosen = methods.get(choices.methods.get(name, ""), methods[kind.phenomena[name].method])
                _check_inputs(
                    chosen, content, InputError(Text.plain(f"inputs.{name}")).at(place).text, faults
                )


def _check_inputs(method: Method, inputs: Mapping[str, Any], place: Text, faults: Faults) -> None:
    mark = decimal_mark(inputs.values())
    for name, given in inputs.items():
        if name not in method.accepted:
            kind = tr("input of {method}").format(method=method.name)
            faults.add(unknown(kind, name, method.accepted).text, place)
            continue
        with faults.at(place, name):
            read_value(method.accepted[name], given, mark)


def _check_shape(kind: Kind, given: set[str]) -> None:
    ways = [{"position", "diameter"}, {"position", "length", "width"}, {"outline"}]
    ways = [way for way in ways if way <= {"position", *(kind.shapes or SHAPE)}]
    ways += [] if kind.needs_shape else [{"position"}]
    if given in ways or ("length" in given and given - {"rotation"} in ways):
        return
    listed = (" + ".join(key for key in ("position", *SHAPE) if key in way) for way in ways)
    text = tr("to place it, give {ways}.")
    raise InputError(text.format(ways=Text.join(tr(", or "), listed)))


def set_down(draft: Draft, frame: Frame) -> Item:
    """The item with its position and outline in the study's plane."""
    item, points = draft.item, frame.to_plane(draft.points)
    if len(points) > 1:
        outline = shapely.Polygon(points)
        centre = (outline.centroid.x, outline.centroid.y)
        corners = parse_outline(SI(np.round(points - centre, 4)))
        return evolve(item, position=centre, outline=outline, values={**item.values, "outline": corners})
    centre = (float(points[0, 0]), float(points[0, 1]))
    sizes = {key: _single(item.values[key]) for key in SIZES if key in item.values}
    if "diameter" in sizes:
        outline = geometry.disc(centre, sizes["diameter"] / 2)
    elif sizes:
        outline = geometry.rectangle(centre, sizes["length"], sizes["width"], item.rotation)
    else:
        outline = shapely.Point(centre)
    return evolve(item, position=centre, outline=outline)


def with_inherited(items: list[Item]) -> Iterator[Item]:
    """Give a bund that names no product the one that all its tanks hold, and so on for any key inherited."""
    targets = [item for item in items if item.nature.target]
    tree = shapely.STRtree([shapely.Point(item.position) for item in targets])
    for item in items:
        values = dict(item.values)
        for key in (key for key in item.nature.inherits if key not in values):
            held = {targets[index].values.get(key) for index in tree.query(item.outline, "contains")}
            if len(held) == 1 and None not in held:
                values[key] = held.pop()
        yield evolve(item, values=values)


def layout_notices(items: Iterable[Item], boundary: geometry.Geometry | None) -> Iterator[Text]:
    """What looks like a mistyped position."""
    listed = list(items)
    if boundary is not None and (astray := [i.id for i in listed if not boundary.intersects(i.outline)]):
        text = tr("Outside the site's boundary: {ids}.")
        yield text.format(ids=some(astray))
    solid = [item for item in listed if item.nature.target and item.outline.area]
    tree = shapely.STRtree([item.outline for item in solid])
    if overlapping := [
        item.id for item in solid if len(tree.query(item.outline.buffer(-0.1), "intersects")) > 1
    ]:
        text = tr("These overlap one another: {ids}.")
        yield text.format(ids=some(overlapping))


def some(names: list[str], most: int = 20) -> str:
    return ", ".join(names[:most]) + "…" * (len(names) > most)
