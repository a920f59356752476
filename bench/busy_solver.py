"""A CPU-bound solver for the benchmark of watching. It holds some memory, forks, and spins.

Usage: busy_solver.py SOLUTION.json CPU_SECONDS MEBIBYTES PROCESSES quiet|talkative
"""

import os
import sys
import time
from pathlib import Path


def answer(path: Path, steps: int) -> None:
    draft = path.with_suffix(".new")
    draft.write_text(f'{{"assignment": [null, null, null, null], "stats": {{"steps": {steps}}}}}')
    draft.rename(path)


def spin(path: Path, seconds: float, talkative: bool) -> None:
    """If talkative, print 1,000 lines and rename 10 solutions into place each second."""
    steps = 0
    while (used := time.process_time()) < seconds:
        sum(range(1000))
        if talkative and used * 1000 > steps:
            steps += 1
            print("step", steps, flush=True)
            if steps % 100 == 0:
                answer(path, steps)


def main(solution: str, seconds: str, mebibytes: str, processes: str, manner: str) -> None:
    held = b"x" * (int(mebibytes) << 20)
    share = float(seconds) / int(processes)
    for _ in range(int(processes) - 1):
        if os.fork() == 0:
            spin(Path(solution), share, talkative=False)
            os._exit(0)
    spin(Path(solution), share, manner == "talkative")
    for _ in range(int(processes) - 1):
        os.wait()
    answer(Path(solution), len(held))


if __name__ == "__main__":
    main(*sys.argv[1:])
