"""Times one job of SciPy or NumPy on a payoff matrix, and prints JSON with what it gave.

It is a program of its own, so that it runs on one thread. Imports and reading are not timed.
"""

import itertools
import json
import os
import sys
import time
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.integrate import solve_ivp

TIME = 1000


def ode(matrix: Any, mutation_rate: float, relative: float, absolute: float) -> dict[str, Any]:
    count = len(matrix)

    def rates(_: float, shares: Any) -> Any:
        payoffs = matrix @ shares
        return shares * (payoffs - shares @ payoffs) + mutation_rate * (1 / count - shares)

    start, uniform = time.perf_counter(), np.full(count, 1 / count)
    solved = solve_ivp(rates, (0, TIME), uniform, "DOP853", rtol=relative, atol=absolute)
    return {"seconds": time.perf_counter() - start, "final": solved.y[:, -1].tolist()}


def faces(matrix: Any) -> dict[str, Any]:
    """On each face, equal payoffs and a sum of 1 are a linear system."""
    start, count, points = time.perf_counter(), len(matrix), []
    for size in range(1, count + 1):
        for face in map(list, itertools.combinations(range(count), size)):
            system = np.ones((size + 1, size + 1))
            system[:size, :size], system[size, size] = matrix[np.ix_(face, face)], 0
            shares = np.linalg.solve(system, np.eye(size + 1)[size])[:size]
            if (shares > 0).all():
                points.append(np.zeros(count))
                points[-1][face] = shares
    return {"seconds": time.perf_counter() - start, "points": np.array(points).tolist()}


if __name__ == "__main__":
    job, path, *numbers = sys.argv[1:]
    matrix = np.loadtxt(path, delimiter=",")
    print(json.dumps(ode(matrix, *map(float, numbers)) if job == "ode" else faces(matrix)))
