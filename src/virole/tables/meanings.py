"""What one header stands for, under one method."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal

from attrs import evolve, frozen

from virole.core.errors import quoted
from virole.core.text import Text, tr
from virole.core.thresholds import Threshold
from virole.core.units import pretty, unit
from virole.models import tank
from virole.tables.levels import code_stated, find_level
from virole.tables.spelling import LONGEST, tokens, unit_spelling, word_set
from virole.tables.vocabulary import Vocabulary, id_rank, is_method
from virole.tables.wording import COLUMNS, HEADERS, OWNERS, ZONES, stems, variants_in

Kind = Literal["id", "method", "input", "value", "distance", "context", "unknown"]

_FOOTNOTE = re.compile(r"\s*(\*+|\(\*+\)|\(\d\)|\[\d\]|:|⁽.⁾|(?<=[)\]])[¹²³])$")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*(?:\([^()]*\)[^()\[\]]*)*)[)\]]")
_PAIR = re.compile(r"x|×|dimension|taille|size", re.IGNORECASE)
_LEAD_IN = re.compile(r"^(?:en|in) +(?=\S)", re.IGNORECASE)
# Under such a title, "Hauteur" is not the tank's.
_OTHER_THINGS = word_set(
    "cuvette cuvettes retention bund dike merlon mur wall liquide liquid remplissage flamme flame toit "
    "roof event events vent cible target"
)


@frozen
class Meaning:
    """What a header was taken for.

    Attributes:
        kind: "value" is a named value that the method computes, and "distance" that to a threshold.
        unit: None where the header gives none.
        remark: What the user should know; for an unknown header, why it is not read.
        fault: Why the column cannot be read as it is headed.
        name: That of the input or the value; for context, its key in ``table_words.toml``.
        second: The other input of a column such as "L x l".
        variants: The sides or weathers that the header of a distance names.
        owner: "tank" or "bund", if the header says whose size it is.
        datum: "gauge" or "absolute", if the header says which a pressure is.
        stands_in: Whether the header is that of the same zone for another measure of the effect.
    """

    kind: Kind
    name: str | None = None
    threshold: Threshold | None = None
    unit: str | None = None
    remark: Text | None = None
    fault: Text | None = None
    second: str | None = None
    variants: tuple[str, ...] = ()
    owner: str = ""
    datum: str = ""
    stands_in: bool = False


UNKNOWN = Meaning("unknown")


def lone_unit(cell: str) -> str | None:
    """The unit of a cell that holds nothing else: "m", "(en mbar)", "[-]"."""
    inner = _BRACKETED.fullmatch(cell)
    return unit_spelling(_LEAD_IN.sub("", inner[1] if inner else cell))


def units_in(header: str) -> Iterator[tuple[str, str]]:
    """Each way to part a header into words and a unit: in brackets anywhere, or else at its end."""
    for found in _BRACKETED.finditer(header):
        if (spelling := lone_unit(found[0])) is not None:
            yield f"{header[: found.start()]} {header[found.end() :]}", spelling
    for cut in re.finditer(r"^|[ _,/]+(?:(?:en|in)[ _])?|(?=[%°])", header):
        if spelling := unit_spelling(header[cut.end() :]):
            yield header[: cut.start()], spelling


def odd_unit(header: str) -> Text | None:
    """The fault of a header that has brackets, or ends in a unit, when no unit of it fits."""
    aside = [each[1] for each in _BRACKETED.finditer(_FOOTNOTE.sub("", header))]
    odd = aside or [spelling for _, spelling in units_in(header) if len(spelling) > 1]
    text = tr("{what} is not a unit that fits here.")
    return text.format(what=quoted(odd[-1])) if odd else None


def fitting_unit(parts: Sequence[str], expected: str) -> str | None:
    """The unit of the right dimension that the rows of a header give, the lowest first."""
    spellings = (spelling for part in reversed(parts) for _, spelling in units_in(part))
    return next((each for each in spellings if unit(each).dimension == unit(expected).dimension), None)


def read_header(parts: Sequence[str], vocabulary: Vocabulary) -> Meaning:
    """The meaning of a column from the rows of its header, the lowest last."""
    return _read_header(tuple(parts), vocabulary)


@lru_cache(maxsize=8192)  # each row that may be a header is read under each method in play, several times
def _read_header(parts: Sequence[str], vocabulary: Vocabulary) -> Meaning:
    parts = [_FOOTNOTE.sub("", part) or part for part in parts if part]
    if not parts or len(parts[-1]) > LONGEST:
        return UNKNOWN
    is_sided = any(map(variants_in, parts[-2:] if lone_unit(parts[-1]) else parts[-1:]))
    if len(parts) > 1 and is_sided and not _counts_persons(parts) and (sided := _distance(parts, vocabulary)):
        return sided
    while len(parts) > 1 and (below := lone_unit(parts[-1])) is not None and not vocabulary.names(parts[-1]):
        again = any(spelling == below for _, spelling in units_in(parts[-2]))
        parts = parts[:-1] if again else [*parts[:-2], f"{parts[-2]} ({below or '-'})"]
    if len(parts) > 1 and _BRACKETED.fullmatch(parts[-1]):
        parts = [*parts[:-2], " ".join(parts[-2:])]
    *above, own = parts
    found = named(own, vocabulary)
    if above and (joined := named(f"{above[-1]} {own}", vocabulary)).name and not joined.fault:
        found = joined
    elif found.name and above and _of_something_else(above[-1], found.name, vocabulary):
        remark = tr("it comes under {title}")
        return Meaning("unknown", remark=remark.format(title=quoted(above[-1])))
    whole = " ".join(parts)
    if found.name:
        expected = vocabulary.entries[found.name].variable.unit
        spelling = found.unit if found.unit is not None else fitting_unit(above, expected)
        owner = OWNERS.first(own) or (OWNERS.first(above[-1]) if above and len(stems(above[-1])) < 4 else "")
        return evolve(found, unit=spelling, owner=owner, datum=datum_in(whole))
    if found.kind != "unknown":
        return found
    of_persons = _counts_persons(parts)
    if of_persons and (zone := _zone_counted(parts)):
        return Meaning("context", f"persons_{zone.lower()}")
    if not of_persons and (distance := _distance(parts, vocabulary)):
        return distance
    return Meaning("id") if id_rank(whole) else context_of(own) or context_of(whole) or UNKNOWN


def _counts_persons(parts: Sequence[str]) -> bool:
    """The lowest row that speaks of persons or of lengths decides: "SEI (m)" under "Gravité" is a distance."""
    for part in reversed(parts):
        titles_effects = part is not parts[-1] and stems(part)[:1] in (("seuil",), ("effet",))
        if fitting_unit([part], "m") or "distance" in stems(part) or titles_effects:
            return False
        if any(HEADERS["persons"].spans(HEADERS["on_persons"].without(stems(part)))):
            return True
    return False


def _zone_counted(parts: Sequence[str]) -> str:
    """By its name or its threshold, in the column's own header or the title just over it."""
    for part in reversed(parts[-2:]):
        if zone := ZONES.first(part) or code_stated(part):
            return zone if zone in ("SELS", "SEL", "SEI") else ""
    return ""


def context_of(header: str) -> Meaning | None:
    """A column that describes its rows. One with a unit holds figures, and only a distance's may have one."""
    words = stems(header)
    start, _, key = next(COLUMNS.spans(words), (0, 0, ""))
    if key in ("distance", "threshold") and not start:
        return Meaning("context", key, unit=next((spelling for _, spelling in units_in(header)), None))
    has_unit = any(lone_unit(each[0]) for each in _BRACKETED.finditer(header))
    return Meaning("context", key) if key and not start and len(words) < 8 and not has_unit else None


def datum_in(header: str) -> str:
    said = [datum for datum in ("gauge", "absolute") if HEADERS[datum].first(header)]
    return said[0] if len(said) == 1 else ""


def _of_something_else(title: str, name: str, vocabulary: Vocabulary) -> bool:
    """Whether a size of a tank stands under the title of its bund, its roof or its liquid."""
    words = [word for word in tokens(title) if not word.isdigit()]
    of_tank = vocabulary.entries[name].variable in (tank.diameter, tank.height, tank.volume)
    return of_tank and len(words) <= 4 and not _OTHER_THINGS.isdisjoint(words) and not id_rank(words[0])


def named(header: str, vocabulary: Vocabulary) -> Meaning:
    """The meaning of one cell as an input, a named value, the identifier or the method."""
    header = _FOOTNOTE.sub("", header)
    if not header or len(header) > LONGEST or header[0].isdigit():
        return UNKNOWN
    for words, spelling in (*units_in(header), (header, None)) if _PAIR.search(header) else ():
        if pair := vocabulary.pair(words):
            return evolve(_entry(pair[:1], spelling, vocabulary), second=pair[1])
    found = _named(header, vocabulary)
    if (found.name and not found.fault) or not datum_in(header):
        return found
    # "Pression relative" names an absolute pressure too, which its figures are converted to.
    for other in ("", "absolue", "relative", "absolute", "gauge"):
        pieces = (other if datum_in(piece) else piece for piece in re.split(r"([^\W\d_]+)", header))
        swapped = _named(re.sub(r"\(\W*\)", "", "".join(pieces)).strip(), vocabulary)
        if swapped.name and vocabulary.entries[swapped.name].variable.unit == "Pa":
            return swapped
    return found


def _named(header: str, vocabulary: Vocabulary) -> Meaning:
    if not vocabulary.may_know(header):
        return UNKNOWN
    bare, asides = _BRACKETED.sub(" ", header), [each[0] for each in _BRACKETED.finditer(header)]
    if len({lone_unit(each) for each in asides} - {None}) > 1 and (names := vocabulary.names(bare)):
        two = tr("ambiguous: it gives two units.")
        return evolve(_entry(names, None, vocabulary), fault=two)
    readings = [
        _entry(names, spelling, vocabulary)
        for words, spelling in units_in(header)
        if (names := vocabulary.names(words))
    ]
    whole = vocabulary.names(header)
    sound = next((reading for reading in readings if not reading.fault), None)
    if sound or whole or readings:
        return sound or (_entry(whole, None, vocabulary) if whole else readings[0])
    if is_method(header):
        return Meaning("method")
    if id_rank(header):
        return Meaning("id")
    if asides and not find_level([header], vocabulary) and (names := vocabulary.names(bare)):
        found = _entry(names, None, vocabulary)
        odd = next((each for each in asides if lone_unit(each) is None), asides[0])
        return evolve(found, fault=odd_unit(odd)) if vocabulary.entries[names[0]].numeric else found
    return UNKNOWN


def _entry(names: list[str], spelling: str | None, vocabulary: Vocabulary) -> Meaning:
    def fits(name: str) -> bool:
        return spelling is None or unit(spelling).dimension == unit(entries[name].variable.unit).dimension

    entries = vocabulary.entries
    fitting = [name for name in names if fits(name)]
    name, fault = (fitting or names)[0], None
    if len(fitting) > 1:
        either = Text.join(tr(" or "), fitting)
        fault = tr("it may be {either}.").format(either=either)
    elif not fitting:
        fault = tr("{unit} is not a unit of {name}.").format(unit=quoted(pretty(spelling or "-")), name=name)
    return Meaning("input" if name in vocabulary.inputs else "value", name, unit=spelling, fault=fault)


def _distance(parts: Sequence[str], vocabulary: Vocabulary) -> Meaning | None:
    level = find_level(parts, vocabulary)
    if level is None:
        return None
    rest = [part.strip(" _") for part in level.rest]
    length = fitting_unit(rest, "m")
    variants = next(filter(None, map(variants_in, reversed(rest))), [])
    last = (each[0] for each in _BRACKETED.finditer(rest[-1]) if each.end() == len(rest[-1]))
    if length is None and not variants and any(map(lone_unit, last)):
        return UNKNOWN  # an area, a share, or the threshold's own value: "SEI (mbar)"
    if level.threshold is None:
        return Meaning("unknown", remark=level.remark)
    return Meaning(
        "distance",
        threshold=level.threshold,
        unit=length,
        remark=level.remark,
        variants=tuple(variants),
        stands_in=level.stands_in,
    )
