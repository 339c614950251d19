"""Times EGTtools' replicator equation on the published case, and prints JSON.

It is a program of its own, so that NumPy stays out of the memory that is measured.
"""

import json
import timeit
from collections.abc import Sequence

import egttools
import numpy as np

PLAYERS = 6
STRATEGIES = PLAYERS + 1
TEMPTATION, PUNISHMENT = 1.6, 0.33


def scores(group: Sequence[int]) -> list[float]:
    """Each strategy's score once the cascade of defections in `group` has ended."""
    cooperators = sum(group[:PLAYERS])
    while (content := sum(group[:cooperators])) < cooperators:
        cooperators = content
    others = PLAYERS - 1
    defect = PUNISHMENT + (TEMPTATION - PUNISHMENT) * cooperators / others
    return [(cooperators - 1) / others if k < cooperators else defect for k in range(STRATEGIES)]


def main() -> None:
    groups = range(egttools.calculate_nb_states(PLAYERS, STRATEGIES))
    table = np.array([scores(egttools.sample_simplex(i, PLAYERS, STRATEGIES)) for i in groups]).T
    shares = np.full(STRATEGIES, 1 / STRATEGIES)
    equation = egttools.analytical.replicator_equation_n_player
    calls, seconds = timeit.Timer(lambda: equation(shares, table, PLAYERS)).autorange()
    result = {
        "time": 1e9 * seconds / calls,
        "gradient": equation(shares, table, PLAYERS).tolist(),
        "version": egttools.__version__.strip('"'),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
