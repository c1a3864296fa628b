"""Regenerating the printed coefficients and replaying cases."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

from virole.data.hypotheses import Overlays, resolve
from virole.verify.case_files import published_cases, read_cases
from virole.verify.derive import Regeneration, regenerate
from virole.verify.replay import Validation, replay


def derive(*, hypotheses: Overlays = None, set: Mapping[str, object] | None = None) -> Regeneration:
    """Regenerate every printed coefficient from first principles.

    Returns:
        Its `coefficients` each have `id`, `printed`, `derived` and `status`; `passed` is false if one fails.

    Examples:
        >>> virole.derive().passed
        True
    """
    return regenerate(resolve(hypotheses, set))


def validate(
    path: str | os.PathLike[str] | None = None,
    *,
    hypotheses: Overlays = None,
    set: Mapping[str, object] | None = None,
) -> Validation:
    """Replay the published cases, or those of a case file or a folder of them.

    Returns:
        Its `values` each have `printed`, `computed` and `status`, and its `ratios` a `ratio`; `totals`
        counts the statuses, and `passed` is false if one failed.

    Examples:
        >>> virole.validate("my-cases.toml").passed
        True
    """
    files, user = published_cases() if path is None else read_cases(Path(path)), resolve(hypotheses, set)
    return replay(files, user)
