#!/usr/bin/env python3
"""A solver for gapsweep in a few lines: place the jobs greedily, in a random order.

Usage: greedy.py INSTANCE.json SOLUTION.json PROBLEM SEED
"""

from __future__ import annotations

import json
import random
import sys
from decimal import Decimal
from pathlib import Path


def greedy(
    values: list[list[Decimal]],
    weights: list[list[Decimal | None]],
    capacities: list[Decimal],
    problem: str,
    seed: int,
) -> list[int | None] | None:
    """Return each job's machine, or None if a job that needs one found no room."""
    sign = -1 if problem == "min" else 1
    room = list(capacities)
    assignment: list[int | None] = [None] * len(values[0])
    for job in random.Random(seed).sample(range(len(assignment)), len(assignment)):
        choices = [
            (sign * values[machine][job], machine, weight)
            for machine, row in enumerate(weights)
            if (weight := row[job]) is not None and weight <= room[machine]
        ]
        if problem == "max":
            choices = [choice for choice in choices if choice[0] > 0]
        elif not choices:
            return None
        if choices:
            _, machine, weight = max(choices)
            assignment[job] = machine
            room[machine] -= weight
    return assignment


def main(instance_path: str, solution_path: str, problem: str, seed: str) -> None:
    # Decimal keeps weights such as 0.1 exact, as the checker does.
    instance = json.loads(Path(instance_path).read_text(), parse_float=Decimal, parse_int=Decimal)
    assignment = greedy(instance["values"], instance["weights"], instance["capacities"], problem, int(seed))
    Path(solution_path).write_text(json.dumps({"assignment": assignment}))


if __name__ == "__main__":
    main(*sys.argv[1:])
