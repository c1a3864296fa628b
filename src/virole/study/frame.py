"""The plane that a study is drawn in, and its place on the Earth."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import field, frozen

from virole.core.errors import InputError, quoted
from virole.core.text import Text, fixed, tr
from virole.core.units import Array

if TYPE_CHECKING:
    from pyproj import Transformer

MAX_EXTENT = 50_000.0  # m, across all that a study draws
MAX_LOCAL = 100_000.0  # m, from the origin of local coordinates
MAX_DISTORTION = 0.005  # of lengths; past it, coordinates are converted. Lambert-93 stays within 0.003
_MAX_TILT = 15.0  # degrees between the y axis and north, likewise
_AREA_MARGIN = 0.5  # degrees around a system's area of use
_STEP = 100.0  # m, over which scale and north are measured

Mapper = Callable[[Array], Array]
"""From rows of (x, y) to rows of (x, y)."""

_NO_ORIGIN = tr(
    "No GeoJSON is written: local coordinates need ground.origin (latitude and longitude) to be placed on the Earth."
)


@frozen(eq=False, kw_only=True)
class Frame:
    """A plane in metres, x about east and y about north.

    Attributes:
        label: What the plane is, for a map's caption.
        crs: "EPSG:2154" if the plane is that system's own; None for a local one.
        to_plane: From the coordinates of the file.
        given: The system that the file is written in and the way back to it, if the plane is not its own.
        to_wgs84: To longitude and latitude; None if that cannot be done, which ``notices`` explains.
        stretch: What ground distances are multiplied by when drawn, so that no zone is understated.
        north: True north, in degrees anticlockwise from the y axis.
    """

    label: Text
    crs: str | None = None
    to_plane: Mapper = field(default=np.asarray, repr=False)
    given: tuple[str, Mapper] | None = field(default=None, repr=False)
    to_wgs84: Mapper | None = field(default=None, repr=False)
    stretch: float = 1.0
    north: float = 0.0
    notices: tuple[Text, ...] = ()


def local_frame(points: Array, origin: tuple[float, float] | None) -> Frame:
    """Metres east and north of a point, whose longitude and latitude are ``origin``."""
    if np.abs(points).max() > MAX_LOCAL:
        raise InputError(
            tr(
                'local coordinates must be within 100 km of their origin. For projected ones, give their system: crs = "EPSG:2154" for Lambert-93.'
            )
        )
    _check_extent(points)
    label = tr("local coordinates, in metres")
    if origin is None:
        return Frame(label=label, notices=(_NO_ORIGIN,))
    if not (abs(origin[0]) <= 180 and abs(origin[1]) <= 85):
        raise InputError(tr("origin: the latitude must be within ±85° and the longitude within ±180°."))
    return Frame(label=label, to_wgs84=_mapper(_tangent_plane(*origin), 4326))


def epsg_frame(points: Array, name: str) -> Frame:
    """The system's own plane if its metres are true at the site, else a local plane that they are converted to."""
    crs, code = _system(name)
    to_earth, from_earth = _mapper(crs, 4326), _mapper(4326, crs)
    _check_area(points, crs, code, to_earth)
    centre = to_earth(((points.min(axis=0) + points.max(axis=0)) / 2)[None])[0]
    tangent = _tangent_plane(*centre)
    unproject, project = _mapper(tangent, 4326), _mapper(4326, tangent)
    _check_extent(project(to_earth(points)))

    here, east, north = from_earth(unproject(np.array([[0, 0], [_STEP, 0], [0, _STEP]])))
    jacobian = np.column_stack([east - here, north - here]) / _STEP
    scales = np.linalg.svd(jacobian, compute_uv=False) if np.isfinite(jacobian).all() else np.zeros(2)
    tilt = math.degrees(math.atan2(-jacobian[0, 1], jacobian[1, 1]))
    placed = _has_datum_shift(crs)
    no_shift = tr("No GeoJSON is written: no shift from the datum of {code} to WGS 84 is known.")
    notices = () if placed else (no_shift.format(code=code),)
    if np.abs(scales - 1).max() <= MAX_DISTORTION and abs(tilt) <= _MAX_TILT and np.linalg.det(jacobian) > 0:
        return Frame(
            label=Text.plain(f"{crs.name} ({code})"),
            crs=code,
            to_wgs84=to_earth if placed else None,
            stretch=max(1.0, float(scales.max())),
            north=tilt,
            notices=notices,
        )
    longitude, latitude = (Text.written(partial(fixed, angle, 5)) for angle in centre)
    label = tr("metres east and north of longitude {x}°, latitude {y}°").format(x=longitude, y=latitude)
    converted = tr(
        "Coordinates in {code} are not true metres east and north at this site, so they are converted to {plane}. Check that the site is there."
    )
    return Frame(
        label=label,
        to_plane=partial(_chained, to_earth, project),
        given=(code, partial(_chained, unproject, from_earth)),
        to_wgs84=unproject if placed else None,
        notices=(converted.format(code=code, plane=label), *notices),
    )


def _chained(first: Mapper, second: Mapper, points: Array) -> Array:
    return second(first(points))


def converter(system: str, crs: str | None, origin: tuple[float, float] | None) -> Mapper:
    """From a GIS file's ``system``, an EPSG code or WKT, to the coordinates that the study is written in."""
    import pyproj

    source = _described(system) if "[" in system else _system(system)[0]
    if crs is not None and source == (target := _system(crs)[0]):
        return np.asarray
    if crs is None:
        assert origin is not None
        target = pyproj.CRS(_tangent_plane(*origin))
    if not _has_datum_shift(source, target):
        raise InputError(
            tr("no conversion is known from its system to the study's. Export it in the study's system.")
        )
    return _mapper(source, target)


def _described(wkt: str) -> Any:
    """A system that has no code. One that names files or pipelines is not opened."""
    import pyproj

    if not re.search(
        r"PROJ4|PARAMETERFILE|EXTENSION|PROJ CRS string|PROJ[- ]based|METHOD\[.PROJ |\w=", wkt, re.IGNORECASE
    ):
        with suppress(pyproj.exceptions.CRSError):
            if (crs := pyproj.CRS.from_wkt(wkt)).is_projected or crs.is_geographic:
                return crs.to_2d()
    raise InputError(
        tr(
            'its system of coordinates is not one that can be read. Give crs = "EPSG:…" beside file, or crs = "study".'
        )
    )


def _system(name: str) -> tuple[Any, str]:
    import pyproj

    found = re.fullmatch(r"(?:EPSG ?: ?)?([0-9]{4,6})", name.strip(), re.IGNORECASE)
    try:
        crs = pyproj.CRS.from_epsg(int(found[1])) if found else None
    except pyproj.exceptions.CRSError:
        crs = None
    if not found or crs is None or not (crs.is_projected or crs.is_geographic):
        raise InputError(
            tr(
                'crs: {name} is not the EPSG code of a map\'s coordinates. Lambert-93 is "EPSG:2154"; leave crs out for local metres.'
            ).format(name=quoted(name))
        )
    return crs.to_2d(), f"EPSG:{int(found[1])}"


def _tangent_plane(longitude: float, latitude: float) -> str:
    return f"+proj=aeqd +lon_0={longitude:.9f} +lat_0={latitude:.9f} +datum=WGS84 +units=m"


@lru_cache(maxsize=32)
def _mapper(source: Any, target: Any) -> Mapper:
    import pyproj
    from pyproj import network

    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            tr("crs: this system cannot be converted. Give the coordinates in another.")
        ) from None
    return partial(_transformed, transformer)


def _transformed(transformer: Transformer, points: Array) -> Array:
    x, y = points.T.tolist() if len(points) < 2 else points.T  # pyproj takes an array of one for a number
    return np.column_stack(transformer.transform(x, y))


@lru_cache(maxsize=32)
def _has_datum_shift(crs: Any, target: Any = 4326) -> bool:
    import pyproj
    from pyproj import network

    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        pyproj.Transformer.from_crs(crs, target, allow_ballpark=False)
    except pyproj.exceptions.ProjError:
        return False
    return True


def _check_area(points: Array, crs: Any, code: str, to_earth: Mapper) -> None:
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else (-180, -90, 180, 90)
    span = (east - west) % 360 or 360

    def inside(given: Array) -> Any:
        longitude, latitude = np.nan_to_num(to_earth(given), nan=1e9, posinf=1e9, neginf=1e9).T
        across = (longitude - west + _AREA_MARGIN) % 360 <= span + 2 * _AREA_MARGIN
        up = (latitude >= max(south - _AREA_MARGIN, -89)) & (latitude <= min(north + _AREA_MARGIN, 89))
        return across & up & (np.abs(longitude) <= 180)

    if (good := inside(points)).all():
        return
    stray = points[~good]
    text = tr("the point [{x}, {y}] is outside the area where {code} ({name}) is used.").format(
        x=f"{stray[0, 0]:.10g}", y=f"{stray[0, 1]:.10g}", code=code, name=crs.name
    )
    if inside(stray[:1, ::-1]).all():
        text += tr(" Its axes look swapped: write the easting or longitude first.")
    raise InputError(text)


def _check_extent(points: Array) -> None:
    if not np.ptp(points, axis=0).max() <= MAX_EXTENT:
        raise InputError(
            tr("the positions and outlines spread over more than 50 km. Look for a mistyped coordinate.")
        )
