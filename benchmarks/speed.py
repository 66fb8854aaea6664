"""Wakeline, through Snakemake, beside its peers: `python benchmarks/speed.py [PART ...]`.

The parts are piv, rake, hotwire, example, idle and cases. The peers are installed into
benchmarks/.peers, unless WAKELINE_PEERS names a Python that has them. Needs Linux.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from full_size import write_campaign

HERE = Path(__file__).resolve().parent
# By kind: Wakeline's smaller count of files, its dataset, and each peer's smaller count.
# Two of the peers hold all snapshots in memory, so they get fewer.
CONTESTS = {
    "piv": (256, "field", {"pivpy": 4, "pandas_stack": 20, "bare_polars": 128}),
    "rake": (16, "points", {"pandas_rake": 4}),
    "hotwire": (32, "points", {"pandas_hotwire": 8}),
}


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process


def timed(*command: object) -> Cost:
    with tempfile.TemporaryFile() as said:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=said, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            said.seek(0)
            sys.exit(said.read().decode())
        return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def wakeline(campaign: Path, results: Path, *more: object) -> Cost:
    return timed(sys.executable, "-m", "wakeline", "run", campaign, "--results", results, *more)


def peers() -> Path:
    if python := os.environ.get("WAKELINE_PEERS"):
        return Path(python)
    if not (folder := HERE / ".peers").exists():
        timed(sys.executable, "-m", "venv", folder)
        timed(folder / "bin/pip", "install", "pivpy==0.4.0", "pandas", "polars", "scipy")
    return folder / "bin/python"


def contest(kind: str, scratch: Path) -> None:
    own, dataset, others = CONTESTS[kind]
    each = {}
    for name, count in {"wakeline": own, **others}.items():
        costs = []
        for files in (count, 10 * count):
            folder = write_campaign(scratch / f"{name}{files}", kind, files)
            if name == "wakeline":
                costs.append(
                    wakeline(folder, folder / "out", "--", f"datasets/case_0/{dataset}.nc")
                )
            else:
                costs.append(timed(peers(), HERE / "peers.py", name, folder / "raw"))
        each[name] = (costs[1].seconds - costs[0].seconds) / (9 * count)
        print(
            f"{kind} {name}: {1e3 * each[name]:.1f} ms for each further file, and Wakeline takes "
            f"{each['wakeline'] / each[name]:.3f} of that; {costs[0].megabytes:.0f} MB for {count} "
            f"files, {costs[1].megabytes:.0f} MB for {10 * count}"
        )


def _beside_imports(name: str, cost: Cost) -> None:
    imports = [
        timed(sys.executable, "-c", "import xarray, lmfit, matplotlib.pyplot") for _ in "123"
    ]
    print(
        f"{name}: {cost.seconds:.1f} s, {cost.seconds / sorted(imports)[1].seconds:.2f} times the "
        "imports"
    )


def example(scratch: Path) -> None:
    raw = Path(os.environ["WAKELINE_REFERENCE_DATA"]) / "wakes" / "ucsb-discs"
    run = partial(wakeline, HERE.parent / "data/examples/ucsb-discs", scratch, "--raw", raw)
    _beside_imports("ucsb-discs", run())
    _beside_imports("ucsb-discs with nothing to do", run())


def idle(scratch: Path) -> None:
    run = partial(wakeline, write_campaign(scratch / "many", "tiny", 30_000), scratch / "out")
    run()
    _beside_imports("30,000 files with nothing to do", run())


def cases(scratch: Path) -> None:
    for count in (10, 100):
        folder = write_campaign(scratch / str(count), "table", 1, count)
        print(f"{count} cases: {wakeline(folder, folder / 'out').seconds / count:.2f} s for each")


PARTS = {kind: partial(contest, kind) for kind in CONTESTS}
PARTS |= {"example": example, "idle": idle, "cases": cases}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](Path(scratch))
