"""A study for a GIS: GeoJSON (RFC 7946), in WGS 84."""

from __future__ import annotations

import json
from collections.abc import Iterator

import numpy as np
import shapely

from virole.core.text import Lang
from virole.core.units import Array
from virole.report.records import FORMAT, Record
from virole.report.study import layers as look
from virole.study.boundary import Crossing
from virole.study.geometry import Geometry
from virole.study.running import StudyRun

_DECIMALS = 8  # a millimetre
_LONGEST_SIDE = 500.0  # m: a straight side bends in degrees


def text(run: StudyRun, lang: Lang) -> str:
    """One collection in drawing order, whose ``layer`` attribute tells its features apart."""
    to_wgs84 = run.study.frame.to_wgs84
    if to_wgs84 is None:
        raise ValueError("the study has no place on the Earth")
    meridian = to_wgs84(np.array([run.study.items[0].position]))[0, 0]

    def degrees(points: Array) -> Array:
        found = to_wgs84(points)
        if not np.isfinite(found).all():
            raise ValueError("a zone has no place on the Earth")
        found[:, 0] -= 360 * np.round((found[:, 0] - meridian) / 360)  # in one piece across the antimeridian
        return np.round(found, _DECIMALS)

    shapes, properties = zip(*_features(run, lang), strict=True)
    placed = shapely.orient_polygons(shapely.transform(shapely.segmentize(shapes, _LONGEST_SIDE), degrees))
    features = (
        f'{{"type":"Feature","properties":{json.dumps(own, separators=(",", ":"), allow_nan=False)},"geometry":{shape}}}'
        for own, shape in zip(properties, shapely.to_geojson(placed), strict=True)
    )
    head = json.dumps({"type": "FeatureCollection", "format": FORMAT, "title": run.study.title(lang)})
    return head[:-1] + ', "features": [\n' + ",\n".join(features) + "\n]}\n"


def _beyond(run: StudyRun, crossing: Crossing | None) -> Record:
    if run.study.boundary is None:
        return {}
    return {
        "crosses_boundary": crossing is not None,
        "beyond_m": crossing.distance_m if crossing else 0.0,
        "beyond_m2": crossing.area_m2 if crossing else 0.0,
    }


def _features(run: StudyRun, lang: Lang) -> Iterator[tuple[Geometry, Record]]:
    levels = {
        layer.level: {
            "effect": layer.effect,
            "threshold": layer.level.threshold.value,
            "unit": layer.level.threshold.unit or None,
            "code": layer.level.threshold.code or None,
            "label": (layer.title + ", " + layer.label)(lang),
            "stroke": layer.colour,
            "fill": layer.colour,
        }
        for layer in look.layers(run)
        if layer.level
    }
    for missile in run.missiles:
        scenario = missile.scenario
        named = {"scenario": scenario.id, "item": scenario.item.id, "method": scenario.method.name}
        drawn = {"label": look.MISSILE(lang), "stroke": look.MISSILE_COLOUR, "distance_m": missile.range_m}
        yield missile.geometry, {"layer": "missile", **named, **drawn, **_beyond(run, missile.crossing)}
    for envelope in run.envelopes:
        yield (
            envelope.geometry,
            {"layer": "envelope", **levels[envelope.level], **_beyond(run, envelope.crossing)},
        )
    for each in (zone for envelope in run.envelopes for zone in envelope.zones):
        scenario, zone = each.scenario, each.zone
        properties = {
            "layer": "zone",
            "scenario": scenario.id,
            "item": scenario.item.id,
            "method": scenario.method.name,
            **levels[each.level],
            "threshold": zone.threshold.value,
            "unit": zone.threshold.unit,
            "distance_m": zone.distance_m,
            "bound": zone.bound,
            "drawn_m": each.drawn_m,
            "measured_from": zone.origin,
            "variant": zone.variant or None,
            **_beyond(run, each.crossing),
            "claimed": each.claimed,
            "fingerprint": scenario.result.fingerprint if scenario.result and not each.claimed else None,
        }
        yield each.geometry, properties
    if run.study.boundary is not None:
        yield (
            run.study.boundary,
            {"layer": "boundary", "label": look.BOUNDARY(lang), "stroke": look.BOUNDARY_COLOUR},
        )
    for item in run.study.items:
        yield (
            item.outline,
            {
                "layer": "item",
                "item": item.id,
                "kind": item.kind,
                "label": item.name(lang) if item.name else item.id,
            },
        )
    for doubt in run.unknown:
        case = doubt.case
        named = {"scenario": case.id, "item": case.item.id, "method": case.method.name}
        yield shapely.Point(case.item.position), {"layer": "not_known", **named, "label": doubt.reason(lang)}
