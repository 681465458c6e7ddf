"""Keeps a few extreme quarters, such as those of 2020, from flattening a chart."""

import numpy as np
from numpy.typing import ArrayLike

MOST_CLIPPED = 3  # at each end of the scale
FAR = 0.5  # a value is extreme when it lies beyond the others by this share of their range


def readable_range(values: ArrayLike, keep: ArrayLike) -> tuple[float, float]:
    """The range of `keep` and of all `values` but the extreme ones."""
    ordered, kept = (np.sort(np.asarray(array, dtype=float).ravel()) for array in (values, keep))
    ordered, kept = ordered[np.isfinite(ordered)], kept[np.isfinite(kept)]
    trim = min(MOST_CLIPPED, len(ordered) // 4)
    core = np.concatenate([ordered[trim : len(ordered) - trim], kept])
    if not len(core):
        return np.nan, np.nan
    reach = FAR * np.ptp(core) or np.inf
    near = ordered[(ordered >= core.min() - reach) & (ordered <= core.max() + reach)]
    shown = np.concatenate([core, near])
    return float(shown.min()), float(shown.max())
