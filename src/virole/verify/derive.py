"""Regenerates the printed coefficients, and shows what a user's hypotheses change."""

from __future__ import annotations

import importlib
import math
import pkgutil
from functools import cache
from typing import Literal

from attrs import frozen

from virole.core.derivations import Coefficient, Derivation, Worksheet
from virole.core.hypotheses import Hypotheses
from virole.core.progress import Progress, counted
from virole.core.rounding import ROUNDINGS
from virole.core.text import tr
from virole.data.hypotheses import beneath, defaults
from virole.verify.case_files import CaseFile, published_cases
from virole.verify.replay import Replayed, may_move, replay

Status = Literal["reproduced", "erratum", "changed", "failed"]


@frozen(eq=False)
class Regenerated:
    """A coefficient under the publication's hypotheses (``published``) and under the user's (``now``)."""

    published: Coefficient
    now: Coefficient

    @property
    def id(self) -> str:
        return self.published.id

    @property
    def printed(self) -> str:
        return self.published.printed

    @property
    def derived(self) -> float | None:
        return self.now.derived

    @property
    def status(self) -> Status:
        before, rule = self.published.derived, ROUNDINGS[self.published.rounding]
        if before is None:
            return "failed"
        agrees = rule.gives(before, self.printed)
        erratum = self.published.erratum
        if not (not agrees and rule.gives(before, erratum.corrected) if erratum else agrees):
            return "failed"
        if _differ(before, self.derived):
            return "changed"
        return "erratum" if erratum else "reproduced"


@frozen(eq=False)
class Worked:
    """A derivation, its worksheet under the user's hypotheses, and its coefficients."""

    derivation: Derivation
    sheet: Worksheet
    coefficients: tuple[Regenerated, ...]

    @property
    def proven(self) -> bool:
        return all(line.holds is not False for line in self.sheet.lines)

    @property
    def changed(self) -> bool:
        return any(each.status == "changed" for each in self.coefficients)


@frozen
class Regeneration:
    """Every derivation, and each published figure that the user's hypotheses move, before and after."""

    derivations: tuple[Worked, ...]
    moved: tuple[tuple[Replayed, Replayed], ...]

    @property
    def coefficients(self) -> tuple[Regenerated, ...]:
        return tuple(each for worked in self.derivations for each in worked.coefficients)

    @property
    def passed(self) -> bool:
        return all(w.proven for w in self.derivations) and all(
            c.status != "failed" for c in self.coefficients
        )


@cache
def derivations() -> tuple[Derivation, ...]:
    package = importlib.import_module("virole.derivations")
    modules = (
        importlib.import_module(f"{package.__name__}.{m.name}")
        for m in pkgutil.iter_modules(package.__path__)
    )
    return tuple(module.DERIVATION for module in modules if hasattr(module, "DERIVATION"))


def _differ(before: float | None, after: float | None) -> bool:
    return (
        before is not after
        if before is None or after is None
        else not math.isclose(before, after, rel_tol=1e-12)
    )


def _sheet(derivation: Derivation, user: Hypotheses) -> Worksheet:
    sheet = Worksheet(cache(lambda *sets: beneath(sets, {}, user)))
    derivation.work(sheet)
    return sheet


@cache
def _published_sheet(derivation: Derivation) -> Worksheet:
    return _sheet(derivation, defaults())


def work(derivation: Derivation, user: Hypotheses) -> Worked:
    published = _published_sheet(derivation)
    sheet = published if user is defaults() else _sheet(derivation, user)
    pairs = zip(published.coefficients, sheet.coefficients, strict=True)
    return Worked(derivation, sheet, tuple(Regenerated(*pair) for pair in pairs))


def regenerate(user: Hypotheses, progress: Progress | None = None) -> Regeneration:
    files = [file for file in published_cases() if may_move(file, user)]
    step = counted(progress, len(derivations()) + len(files))
    worked, moved = [], list[tuple[Replayed, Replayed]]()
    for derivation in derivations():
        step(tr('Deriving "{title}"…').format(title=derivation.title))
        worked.append(work(derivation, user))
    for file in files:
        step(tr('Replaying the published cases of "{title}"…').format(title=file.title))
        pairs = zip(_figures(file, defaults()), _figures(file, user), strict=True)
        moved += [(old, new) for old, new in pairs if _differ(old.computed, new.computed)]
    moved.sort(key=lambda pair: not pair[0].status)  # printed figures, then measurements
    return Regeneration(tuple(worked), tuple(moved))


def _figures(file: CaseFile, user: Hypotheses) -> tuple[Replayed, ...]:
    replayed = replay([file], user)
    return *replayed.values, *replayed.ratios
