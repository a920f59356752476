"""Solves the MPS files that gapsweep export writes with SciPy's milp, which is HiGHS.

Prints a line of JSON for each file: its status, objective and seconds. Reading is not timed.
"""

import json
import sys
import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_matrix

STATUSES = {0: "optimal", 2: "infeasible"}


def solve(path: str, limit: float) -> dict[str, str | float | None]:
    rows: dict[str, int] = {}
    columns: dict[str, int] = {}
    relations: list[str] = []
    whole: list[bool] = []
    entries: list[tuple[int, int, float]] = []
    sides: dict[int, float] = {}
    binary: set[int] = set()
    section, in_marker = "", False
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            words = line.split()
            if not line.startswith(" "):
                section = words[0]
            elif section == "ROWS":
                rows[words[1]] = len(rows)
                relations.append(words[0])
            elif words[1] == "'MARKER'":
                in_marker = words[2] == "'INTORG'"
            elif section == "COLUMNS":
                if words[0] not in columns:
                    columns[words[0]] = len(columns)
                    whole.append(in_marker)
                entries += [(rows[row], columns[words[0]], float(value)) for row, value in zip(words[1::2], words[2::2])]
            elif section == "RHS":
                sides[rows[words[1]]] = float(words[2])
            elif words[0] == "UP":
                binary.add(columns[words[2]])
    row_numbers, column_numbers, values = zip(*entries)
    matrix = csr_matrix((values, (row_numbers, column_numbers)), shape=(len(rows), len(columns)))
    least = [sides.get(k, 0) if relation in "GE" else -np.inf for k, relation in enumerate(relations)]
    most = [sides.get(k, 0) if relation in "LE" else np.inf for k, relation in enumerate(relations)]
    start = time.perf_counter()
    result = milp(
        matrix[0].toarray()[0],
        constraints=LinearConstraint(matrix[1:], least[1:], most[1:]),
        integrality=np.array(whole, dtype=int),
        bounds=Bounds(0, [1 if k in binary else np.inf for k in range(len(columns))]),
        options={"time_limit": limit, "mip_rel_gap": 0},
    )
    return {"status": STATUSES.get(result.status, "unknown"), "objective": result.fun, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    for model in sys.argv[2:]:
        print("\n" + json.dumps(solve(model, float(sys.argv[1]))), flush=True)
