"""The six maps for a GIS: a GeoPackage of polygons, with the codes of the CNIG's standard for risk plans."""

from __future__ import annotations

import tempfile
import threading
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import shapely

from virole.core.text import Lang, Text
from virole.report.study import tables
from virole.report.study.six_maps import GLASS, INTENSITIES, EffectMap
from virole.risk.assessing import AssessedRun
from virole.study.frame import Frame
from virole.study.geometry import Geometry

# CNIG, Géostandard PPR 1.0.1.
_HAZARDS = {"thermal": "211", "overpressure": "212", "toxic": "213"}
_INTENSITIES = {"SELS": "Z2", "SEL": "Z3", "SEI": "Z4", GLASS: "Z5"}
_COLUMNS = ("typealea", "intensite", "occurrence", "libelle", "scenarios", "remarque")
_SLIVER = 1e-6  # m²: what rounding leaves between two zones that share an edge
_DATE_SETTING, _NO_DATE = "OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z"
_ONE_WRITER = threading.Lock()  # GDAL's settings are the whole process's


def content(run: AssessedRun, maps: Sequence[EffectMap], lang: Lang) -> bytes:
    """A layer a map, even an empty one. The same study gives the same bytes under one version of GDAL."""
    import pyogrio
    import pyogrio.raw

    with _ONE_WRITER, tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path, before = Path(folder, "zones.gpkg"), pyogrio.get_gdal_config_option(_DATE_SETTING)
        pyogrio.set_gdal_config_options({_DATE_SETTING: _NO_DATE})
        try:
            for each in maps:
                features = list(_features(run, each, lang))
                table = np.array([values for _, values in features], dtype=object).reshape(-1, len(_COLUMNS))
                pyogrio.raw.write(
                    str(path),
                    shapely.to_wkb(np.array([shape for shape, _ in features], dtype=object)),
                    list(table.T),
                    _COLUMNS,
                    layer=each.name,
                    driver="GPKG",
                    geometry_type="Polygon",
                    crs=_system(run.study.frame),
                    dataset_options={"VERSION": "1.2"},
                    layer_options={
                        "DESCRIPTION": Text.join(" ", [each.title + ".", *each.caveats(None)])(lang)
                    },
                )
        finally:
            pyogrio.set_gdal_config_options({_DATE_SETTING: before})
        return path.read_bytes()


def _system(frame: Frame) -> str | None:
    """The study's own. Local metres are a plane tangent to the Earth at their origin, if they have one."""
    if frame.given:
        return frame.given[0]
    if frame.crs or frame.to_wgs84 is None:
        return frame.crs
    import pyproj

    longitude, latitude = frame.to_wgs84(np.zeros((1, 2)))[0]
    return pyproj.CRS(
        proj="aeqd", lon_0=round(longitude, 9), lat_0=round(latitude, 9), datum="WGS84"
    ).to_wkt()


def _overlaps(part: Geometry, zone: Geometry) -> bool:
    """Most zones have a corner inside, which is much quicker to find than what they share."""
    shapely.prepare(part)
    return bool(
        shapely.contains_xy(part, shapely.get_coordinates(zone)[::8]).any()
        or zone.intersection(part).area > 0
    )


def _features(run: AssessedRun, drawn: EffectMap, lang: Lang) -> Iterator[tuple[Geometry, list[str | None]]]:
    """They do not overlap: each place has its worst intensity."""
    remark = Text.join(" ", drawn.caveats(tables.MOST_NAMED))(lang) or None
    for at, band in enumerate(drawn.bands):
        worse = [each.geometry for each in drawn.bands[at + 1 : at + 2]]
        tree = shapely.STRtree([zone.geometry for zone in band.zones])
        for part in shapely.get_parts(band.geometry.difference(worse[0]) if worse else band.geometry):
            if part.area <= _SLIVER:
                continue
            touching = (band.zones[index] for index in sorted(tree.query(part, "intersects")))
            cases = dict.fromkeys(z.scenario for z in touching if _overlaps(part, z.geometry))
            classes = [run.probability(case) or "" for case in cases]
            codes = [_HAZARDS[drawn.effect], _INTENSITIES[band.intensity], min(classes, default="") or None]
            names = "; ".join(case.id for case in cases)
            given = run.study.frame.given
            yield (
                shapely.geometry.polygon.orient(shapely.transform(part, given[1]) if given else part),
                [*codes, INTENSITIES[band.intensity](lang), names, remark],
            )
