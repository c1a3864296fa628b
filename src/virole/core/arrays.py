"""Large arrays, worked a block at a time. It is faster, and changes no bit of a result."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from virole.core.units import Array

BLOCK = 16_384
"""So many floats stay in the processor's cache, with a formula's temporaries."""

# Until it has freed one large array, the GNU C library gives the memory of each temporary back to the system, which
# must then clear it again. That doubles the time of a view factor. This array is never written, so it costs nothing.
np.empty(128 * BLOCK)


def in_blocks(function: Callable[..., Array], *values: Array) -> Array:
    """Apply an elementwise ``function`` to arrays of one shape, and to single numbers."""
    for value in values:  # as a loop, since most calls are for a single case and take a few microseconds
        if value.size > BLOCK:
            break
    else:
        return function(*values)
    arrays = [value for value in values if value.ndim]
    if any(value.shape != arrays[0].shape for value in arrays):
        return function(*values)
    result = np.empty(arrays[0].shape)
    rows = max(1, BLOCK * len(result) // result.size)
    for start in range(0, len(result), rows):
        block = slice(start, start + rows)
        result[block] = function(*(value[block] if value.ndim else value for value in values))
    return result
