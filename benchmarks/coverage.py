"""Do the 95 % intervals cover 95 %? `python benchmarks/coverage.py [CAMPAIGNS]`.

Every synthetic campaign goes through the real stages, from its points on. Each is also the
reference of the next, for λ/λ₀.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd
from synthetic_campaigns import SCENARIOS, summarise, trials

_CHUNK = 50

if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    chunks = [range(start, min(start + _CHUNK, count)) for start in range(0, count, _CHUNK)]
    with ProcessPoolExecutor() as pool:
        for name in sys.argv[2:] or SCENARIOS:
            results = pd.concat(pool.map(partial(trials, name), chunks), ignore_index=True)
            parameters, verdicts = summarise(name, results)
            print(
                f"\n{name}, {count} "
                f"campaigns\n{parameters.round(3)}\n{verdicts.round(3).to_string()}",
                flush=True,
            )
