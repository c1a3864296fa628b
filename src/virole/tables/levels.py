"""Headers and options that name a threshold: "50 mbar", "d50", "SEI", "Distance à 3 kW/m² (m)"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from attrs import frozen

from virole.core.errors import InputError, quoted
from virole.core.methods import Method
from virole.core.quantities import parse_number
from virole.core.requests import listed, read_threshold
from virole.core.text import Text, tr
from virole.core.thresholds import Effect, Threshold
from virole.core.units import unit
from virole.data.effects import EFFECTS, OVERPRESSURE
from virole.tables.spelling import tokens, unit_spelling
from virole.tables.vocabulary import Vocabulary
from virole.tables.wording import HEADERS, WORDS, ZONES, effects_in, stems, type_of, variants_in

_NUMBER = re.compile(
    r"(?:(?<![\d.,/^²])(?:[1-9]\d{0,2}(?: \d{3})+|\d+)(?:[.,]\d+)?|^[.,]\d+)(?:[eE][+-]?\d+)?(?![\d.,]\d)",
    re.ASCII,
)
_NEGATIVE = re.compile(r"(?<!\w)[-−]\d")
_MEASURE = re.compile(r"[-−].*|[\d.,\s]+(?!kw$)([^\d.,\s].*)", re.IGNORECASE)
_BARE = re.compile(r"(?:(d|r|dist|distance|rayon|radius|seuil|zone)[ _.]?)?(\d+(?:[.,]\d+)?)(?![\d.,])", re.I)
_BOUNDARY = re.compile(r"(?=[ _)\],;])|(?<=[)\]])|$")
_NUMBERED = re.compile(r"(?<![^\W_])Z(?:one)? ?([0-5])(?![^\W_]|[.,]\d| ?k[wW])", re.IGNORECASE)
_NEXT_FIGURE = re.compile(r"(?:(?<=[a-zA-Z²])|(?<=m2))/(?=\d)")
_LETHAL_SHARE = re.compile(r"(?<![^\W_])(?:CL|LC)[ _]?(\d{1,3}) ?%", re.IGNORECASE)
_LONGEST_OPTION = 200  # characters
_NEXT_LABEL = re.compile(r"\s*(?:[\r\n;]|, |,(?=[^\W\d])| [/–-] )\s*")
_LONGEST_TITLE = 5  # words, over a group of columns; a longer one is the table's
_FOREIGN = tr("{method} does not compute this effect")
_CLASH = tr("{level} is not the {code}; the figure is followed")
_SAME_ZONE = tr("{level} is read as the {code}, which is {own} for this phenomenon")


@frozen
class Level:
    """``threshold`` is None where the header's is not one of the method's; ``remark`` then says why."""

    threshold: Threshold | None
    rest: tuple[str, ...]
    remark: Text | None = None
    stands_in: bool = False


def with_zones_named(headers: Sequence[Sequence[str]]) -> tuple[tuple[str, ...], ...]:
    """Headers in which Z1, Z2… have the names that the table's whole series gives them, if it is a known one."""
    numbers = {number for parts in headers for part in parts for number in _NUMBERED.findall(part)}
    series = "cnig" if numbers & {"4", "5"} else "" if "3" in numbers else "old"
    names = WORDS["numbered"].get(series, {})

    def named(parts: Sequence[str]) -> tuple[str, ...]:
        if not numbers or ZONES.first(" ".join(parts)):
            return tuple(parts)
        return tuple(_NUMBERED.sub(lambda zone: names.get(zone[1], "Z"), part) for part in parts)

    return tuple(map(named, headers))


def names_level(text: str) -> bool:
    """Whether a cell, down a column, reads like a threshold."""
    return bool(ZONES.first(text) or re.search(r"\d ?(mb|hpa|kw)|^z ?\d$", text, re.IGNORECASE))


def code_stated(header: str) -> str:
    """The zone of the threshold that a header gives as a figure: "SEL" for "5 kW/m²"."""
    return next((threshold.code for threshold, *_ in _stated([header], EFFECTS)), "")


def levels_labelled(text: str) -> list[tuple[str, str]]:
    """Each zone and its distance, if that is all that a cell holds: "SELS : 25 m, SEL : 35 m"."""
    pieces = [re.split(r" ?[:=] ?", piece.strip()) for piece in _NEXT_LABEL.split(text.strip()[:400])]
    is_listed = all(len(piece) == 2 and names_level(piece[0]) for piece in pieces)
    return [(label, claim) for label, claim in pieces] if is_listed else []


def find_level(parts: Sequence[str], vocabulary: Vocabulary) -> Level | None:
    """The threshold that a header names, from its rows, the lowest last; ``rest`` is all else that they say."""
    titles = (part for part in parts if part is parts[-1] or len(stems(part)) <= _LONGEST_TITLE)
    if HEADERS["not_distances"].first(parts[-1]) or any(map(HEADERS["other_measures"].first, titles)):
        return None
    whole = " ".join(parts)
    zones = next(filter(None, map(ZONES.keys, reversed(parts))), [])
    zone = zones[0] if zones and not HEADERS["structures"].first(whole) else ""
    if set(_LETHAL_SHARE.findall(whole)) - {"1", "5"}:  # "CL 50 %" is neither a zone nor a concentration
        return None
    code, foreign = "" if zone == "glass" else zone, _FOREIGN.format(method=vocabulary.name)
    stated = list(_stated(parts, (*vocabulary.effects, *EFFECTS)))
    if code in ("SEL", "SELS"):  # "SEL (CL 1 %)" gives the share of deaths, not a concentration
        stated = [each for each in stated if each[1].variable.unit or not _is_lethality(each[0], whole)]
    if own := [each for each in stated if each[1] in vocabulary.effects]:
        threshold, effect, rest = own[0]
        clashes = code and code != threshold.code and effect.thresholds
        return Level(threshold, rest, _CLASH.format(level=threshold.label, code=code) if clashes else None)
    # One table's "8 kW/m²" heads the dose of its fireballs too, and "50 mbar / 3 kW/m²" the SEI of its clouds.
    coded = [each for each in stated if each[0].code]
    for threshold, effect, rest in coded:
        if type_of(effect) == vocabulary.effect:
            same = _coded(threshold.code, vocabulary.effects, vocabulary)
            return Level(
                same, rest, _SAME_ZONE.format(level=threshold.label, code=same.code, own=same.label), True
            )
    if vocabulary.effect and len({type_of(each[1]) for each in coded}) > 1:
        return Level(_coded(coded[0][0].code, vocabulary.effects, vocabulary), coded[0][2], stands_in=True)
    if stated:
        return Level(None, stated[0][2], foreign)
    types = next(filter(None, map(effects_in, reversed(parts))), [])
    effects = [effect for effect in vocabulary.effects if not types or type_of(effect) in types]
    bare = _BARE.match(parts[-1])
    if not effects and (vocabulary.method or (types and vocabulary.effect not in types)):
        return Level(None, tuple(parts), foreign) if zone or (bare and bare[1]) else None
    if bare and (found := _completed(bare, parts, effects)):
        return found
    if code:
        return Level(_coded(code, effects, vocabulary), tuple(parts))
    if zone and OVERPRESSURE in effects:
        return Level(OVERPRESSURE.thresholds[0], tuple(parts))
    return None


def _is_lethality(threshold: Threshold, header: str) -> bool:
    return "%" in header and round(threshold.si, 9) in (0.01, 0.05)


def levels_asked(method: Method, thresholds: object) -> list[Threshold] | None:
    """The thresholds of an option or an argument, each spelt in any way that a header may spell it."""
    wanted = listed(thresholds)
    return None if wanted is None else [_level_asked(method, each) for each in wanted]


def _level_asked(method: Method, given: object) -> Threshold:
    try:
        return read_threshold(method, given)
    except InputError:
        if not isinstance(given, str) or not method.effects or len(given) > _LONGEST_OPTION:
            raise
        written = " ".join(given.split())
        level = find_level(with_zones_named([[written]])[0], Vocabulary(method, {}))
        # A header may hold more than its threshold. Here nothing is passed over: "-50 mbar", "50 kg", "SEI 60".
        measure = _MEASURE.fullmatch(written)
        if not level or not level.threshold or level.stands_in:
            raise
        if measure and (not measure[1] or (unit_spelling(measure[1]) and level.rest == (measure[1],))):
            raise
        rest, codes = " ".join(level.rest), {level.threshold.code}
        while not _NEGATIVE.search(written) and (
            other := next((f for f in _figures(rest, EFFECTS) if f[0].code), None)
        ):
            codes.add(other[0].code)  # "200 mbar / 8 kW/m²" names one zone twice
            rest = other[2]
        if level.remark or len(set(ZONES.keys(written))) > 1 or len(codes) > 1:
            clash = tr("{given} names two different thresholds.")
            raise InputError(clash.format(given=quoted(given))).at(tr("threshold")) from None
        if any(word[0].isdigit() for word in ZONES.without(stems(rest))):
            raise
        return level.threshold


@lru_cache(maxsize=256)
def levels_listed(header: str, vocabulary: Vocabulary) -> list[Threshold]:
    """Those of a header over cells that hold one distance for each: "SELS / SEL / SEI (m)"."""
    found = [find_level([each], vocabulary) for each in re.split(r" ?/ ?(?!m)| - ", header)]
    levels = [level.threshold for level in found if level and level.threshold and not level.stands_in]
    return levels if 1 < len(found) == len(set(levels)) and len({each.effect for each in levels}) == 1 else []


def _coded(code: str, effects: Sequence[Effect], vocabulary: Vocabulary) -> Threshold:
    """A zone by its name. It has no value where the product decides it, or where the effect is not known."""
    if not effects or not (vocabulary.method or vocabulary.effect):
        return Threshold(vocabulary.effect or "", None, "", code)
    known = (each for effect in effects for each in effect.thresholds if each.code == code)
    return next(known, Threshold(effects[0].name, None, effects[0].variable.shown, code))


def _stated(
    parts: Sequence[str], effects: Sequence[Effect]
) -> Iterator[tuple[Threshold, Effect, tuple[str, ...]]]:
    """The figures with an effect's unit: one for each effect, or the one regulatory figure among several."""
    for index in reversed(range(len(parts))):
        found = list(_figures(_NEXT_FIGURE.sub(" / ", parts[index]), effects))
        if len(found) > 1:
            found = [each for each in found if each[0] in each[1].thresholds]
        for threshold, effect, rest in found:
            # Above another header, it may be a model's ("INERIS 0,5 bar") or part of a sheet's title.
            is_prose = len(found) < 2 and len(tokens(rest)) > 3 and not ZONES.first(rest)
            is_title = threshold not in effect.thresholds or (is_prose and not variants_in(parts[-1]))
            is_model = _BARE.match(parts[-1]) and not any(_figures(parts[-1], effects))
            if index < len(parts) - 1 and (is_title or is_model):
                continue
            if sum(each[1] is effect for each in found) == 1:
                yield threshold, effect, (*parts[:index], rest, *parts[index + 1 :])


def _figures(header: str, effects: Sequence[Effect]) -> Iterator[tuple[Threshold, Effect, str]]:
    for number in list(_NUMBER.finditer(header))[:6]:
        after = header[number.end() :].lstrip(" _")
        for end in sorted({cut.start() for cut in _BOUNDARY.finditer(after[:41])}, reverse=True):
            # "(L/l)" names two sides, and is no ratio of litres.
            if (level := _level(number[0], after[:end], effects)) and not _is_sided(after[:end]):
                yield *level, f"{header[: number.start()]} {after[end:]}"
                break


def _is_sided(written: str) -> bool:
    return len(variants_in(written)) > 1


def _level(figure: str, written: str, effects: Sequence[Effect]) -> tuple[Threshold, Effect] | None:
    bare = re.sub(r"\)\^?4/3", ")^(4/3)", written.replace("⁴ᐟ³", "^(4/3)").replace("⁴⁄³", "^(4/3)"))
    bare = re.sub(r"(?i)kw_?m2$", "kW/m2", bare.replace("[", "(").replace("]", ")"))
    spelling = unit_spelling("kW/m2" if bare.lower() == "kw" else bare)  # the trade says "the 3 kW"
    for effect in effects if spelling else ():
        if unit(spelling or "").dimension == unit(effect.variable.unit).dimension:
            with suppress(InputError):
                return effect.threshold(float(effect.variable.read(f"{figure} {spelling}"))), effect
    return None


def _completed(bare: re.Match[str], parts: Sequence[str], effects: Sequence[Effect]) -> Level | None:
    """A figure alone: its unit is in another row of the header, or it is a regulatory value."""
    tail = parts[-1][bare.end() :].strip(" _")
    rest = (*parts[:-1], tail)
    spelling = unit_spelling(tail.strip("()[]")) if tail else None
    # "(L)" is the long side, not litres.
    belongs = spelling is not None and (
        unit(spelling).dimension == unit("m").dimension or spelling in ("L", "l")
    )
    if tail and not belongs and not ZONES.first(tail):  # "5 m/s" is a wind, not the flux of that figure
        return None
    for part in parts[:-1]:
        for written in (*re.findall(r"[(\[](.+?)[)\]](?= |$)", part), part.rpartition(" ")[2]):
            if not _NUMBER.search(part.partition(written)[0]) and (
                level := _level(bare[2], written, effects)
            ):
                return Level(level[0], rest)
    try:
        value = parse_number(bare[2])
    except InputError:
        return None
    known = [each for effect in effects for each in effect.thresholds if each.value == value]
    # A bare 20 or 200 is the usual overpressure, not the flux that ruins concrete.
    usual = [each for effect in EFFECTS for each in effect.thresholds if each.value == value and each.people]
    known = [each for each in known if each in usual or not usual or effects_in(" ".join(parts))]
    if len(known) == 1:
        return Level(known[0], rest)
    unclear = tr("its threshold has no unit")
    return Level(None, rest, unclear) if bare[1] and value >= 10 else None
