"""Prints the tables of docs/performance.md. Start it with scripts/bench."""

import sys

import dynamics
import escapes
import explorer
import from_python
import growth
import matrices
import networks
import populations
import repeated
import simulation
import studies
import tables

PARTS = {
    "speed": simulation.speed,
    "other-methods": simulation.other_methods,
    "tables": tables.against_egttools,
    "matrices": matrices.against_scipy,
    "threads": simulation.threads,
    "group-sizes": simulation.group_sizes,
    "memory": simulation.memory,
    "sweep": studies.sweep,
    "solvers": dynamics.solvers,
    "basins": dynamics.basins,
    "switching": dynamics.switching,
    "escapes": escapes.escapes,
    "repeated": repeated.repeated_games,
    "networks": networks.networks,
    "populations": populations.several_populations,
    "python": from_python.package,
    "explorer": explorer.explorer,
    "whole-jobs": studies.whole_jobs,
    "growth": growth.growth,
}


def main(names: list[str]) -> None:
    for name in names:
        if name not in PARTS:
            sys.exit(f"unknown part {name}. Valid: {', '.join(PARTS)}")
    for name in names or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
