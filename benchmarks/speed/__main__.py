"""python -m benchmarks.speed [PART]..., where a part is a module here, such as fits or bonds.

The parts are fits, commands, scaling, books, bonds, options, what_if and blend.
Exits 1 if a target is missed.
"""

import compileall
import os
import sys
from importlib import import_module

# Every peer gets one core too. This must be set before numpy loads.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"


def main(parts: list[str]) -> int:
    from benchmarks.speed.measure import SP500, line, varbt

    compileall.compile_dir(SP500.parents[1] / "varbt", quiet=1)  # As installing does.
    # Fills the compile cache.
    varbt("backtest", SP500, "--horizon", 2, "--last", 150, repeats=1)
    varbt("interval", SP500, repeats=1)
    print(line("What / peer", "varbt", "Peer", "Figure", "Target"))
    missed = 0
    for part in parts or [
        "fits",
        "commands",
        "scaling",
        "books",
        "bonds",
        "options",
        "what_if",
        "blend",
    ]:
        for row in import_module(f"benchmarks.speed.{part}").rows():
            print(row, flush=True)
            missed += not row.met
    return int(missed > 0)


sys.exit(main(sys.argv[1:]))
