"""The first-order solution by the QZ decomposition (Klein, 2000), with the reason when there is none."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import ordqz

from prism.errors import SolutionError
from prism.numerics.arrays import Array

STABLE_RADIUS = 1 + 1e-6  # as in Dynare, a unit root counts as stable


def solve_by_qz(
    matrices: tuple[Array, Array, Array, Array], states: Sequence[int], names: Sequence[str]
) -> tuple[Array, Array]:
    """G and H in x(t) = G x(t-1)[states] + H e(t), from A x(t-1) + B x(t) + C x(t+1) + D e(t) = 0."""
    size = np.abs(np.hstack(matrices[:3])).max(axis=1, keepdims=True)
    A, B, C, D = (matrix / np.where(size > 0, size, 1) for matrix in matrices)
    n, m = len(B), len(states)
    select = np.eye(n)[list(states)]
    # In w(t) = [x(t-1)[states]; x(t)], the system is `ahead` w(t+1) = `now` w(t).
    ahead = np.block([[np.eye(m), np.zeros((m, n))], [np.zeros((n, m)), C]])
    now = np.block([[np.zeros((m, m)), select], [-A[:, states], -B]])
    _require_regular(A, B, C, names)
    try:
        *_, alpha, beta, _, Z = ordqz(now, ahead, sort=lambda a, b: np.abs(a) < STABLE_RADIUS * np.abs(b))
    except ValueError:
        raise SolutionError(
            "The model is too ill-conditioned to solve. Rescale variables whose sizes differ greatly."
        ) from None
    with np.errstate(divide="ignore", invalid="ignore"):
        roots = np.abs(alpha) / np.abs(beta)
    _require_blanchard_kahn(roots, m, int(np.any(C != 0, axis=0).sum()))
    if m and np.linalg.svd(Z[:m, :m], compute_uv=False)[-1] < 1e-10:
        raise SolutionError(
            "The Blanchard-Kahn rank condition fails: the number of explosive roots is right, but one "
            "belongs to a predetermined variable. Look for one process that explodes and another that is "
            "undetermined."
        )
    G = np.linalg.solve(Z[:m, :m].T, Z[m:, :m].T).T
    return G, np.asarray(-np.linalg.solve(B + C @ G @ select, D), dtype=float)


def _require_regular(A: Array, B: Array, C: Array, names: Sequence[str]) -> None:
    """A polynomial that is singular at an arbitrary point is singular everywhere."""
    z = 0.83 + 0.47j
    polynomial = A / z + B + C * z
    size = np.abs(polynomial).max(axis=0)
    _, singular_values, right = np.linalg.svd(polynomial / np.where(size > 0, size, 1))
    if singular_values[-1] < 1e-13 * max(singular_values[0], 1):
        weights = np.abs(right[-1])
        loose = dict.fromkeys(names[i] for i in np.argsort(-weights)[:6] if weights[i] > 0.1 * weights.max())
        raise SolutionError(
            f"The equations do not determine {', '.join(loose)}: one of them repeats the others, or drops "
            "out at the steady state. Replace the redundant equation."
        )


def _require_blanchard_kahn(roots: Array, states: int, forward: int) -> None:
    stable = roots < STABLE_RADIUS
    surplus = int(stable.sum()) - states
    counts = f"{forward - surplus} explosive root(s) for {forward} forward-looking variable(s)"
    if surplus > 0:
        raise SolutionError(
            f"The model has many stable solutions (indeterminacy): the Blanchard-Kahn count is {counts}, and "
            f"the largest stable root is {roots[stable].max():.4f}. Check that policy responds more than "
            "one for one to inflation, and that no predetermined variable is written with a lead."
        )
    if surplus < 0:
        raise SolutionError(
            f"The model has no stable solution: the Blanchard-Kahn count is {counts}, and the smallest "
            f"explosive root is {roots[~stable].min():.4f}. Check for a persistence above one, and for a "
            "forward-looking variable written with a lag."
        )
