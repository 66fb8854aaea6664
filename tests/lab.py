"""Small synthetic campaigns, and ways to run them."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

from wakeline.analysis.agreement import compare_instruments
from wakeline.analysis.balance import weigh
from wakeline.analysis.base_flow import find_base_flow
from wakeline.analysis.checks import run_checks
from wakeline.analysis.comparison import compare_models
from wakeline.analysis.interface.entrainment import measure_entrainment
from wakeline.analysis.interface.tracing import trace_interfaces
from wakeline.analysis.laws import fit_laws
from wakeline.analysis.planes.stage import analyse_planes
from wakeline.analysis.profiles import fit_profiles
from wakeline.analysis.survey import Survey
from wakeline.analysis.trends import relate_cases
from wakeline.campaign.resolve import load_plan
from wakeline.instruments.piv.field import reduce_field
from wakeline.instruments.points import reduce_points
from wakeline.report.case import CampaignResults, CaseResults
from wakeline.report.tables import build_tables

ROOT = Path(__file__).parents[1]
Y = np.linspace(-3, 3, 61)
STATIONS = (4, 5, 6, 8, 10, 12)


def bell(y, deficit, width, centre=0.0):
    return deficit * np.exp(-((y - centre) ** 2) / (2 * width**2))


def disc(x):
    """The axisymmetric reference of the check values, which conserves a C_T of 0.8."""
    width = 0.03 * x + 0.28
    return 1 - np.sqrt(1 - 0.8 / (8 * width**2)), width


def gaussian_wake(law=disc, base=lambda x: 10.0):
    return lambda x, y: base(x) * (1 - bell(y, *law(x)))


def write_yaml(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    YAML().dump({"format": 1, **content}, path)


def table_case(folder, name, speed, stations=STATIONS, y=Y, noise=0.0, seed=0, **keys):
    """Write `speed(x, y)` in m/s as a table, and return the case that reads it."""
    random = np.random.default_rng(seed)
    rows = [
        pd.DataFrame({"x": x, "y": y, "u": speed(x, y) + noise * random.standard_normal(len(y))})
        for x in stations
    ]
    folder.mkdir(parents=True, exist_ok=True)
    pd.concat(rows).to_csv(folder / f"{name}.csv", index=False)
    units = {"x": "D", "y": "D", "u": "m/s"}
    source = {"instrument": "table", "files": f"{name}.csv", "units": units}
    case = {"generator": "body", "sources": [source], **keys}
    return {key: value for key, value in case.items() if value is not None}


def write_campaign(folder, cases, shape="disc", body=(), **keys):
    generator = {"shape": shape, "diameter": "0.5 m", **dict(body)}
    content = {"synthetic": True, "generators": {"body": generator}, "cases": cases, **keys}
    write_yaml(folder / "campaign.yaml", content)
    return folder


def write_diffuser(folder, **diffuser):
    section = {"width": "2.4 m", "height": "2.6 m", "length": "6 m"}
    write_yaml(folder / "tunnel.yaml", {"name": "t", "test_section": section, "diffuser": diffuser})
    return "tunnel.yaml"


def run_stages(folder, raw=None):
    """Every stage as a plain function, in this process."""
    plan = load_plan(folder, raw)
    plans, done, surveys = plan.cases, {}, {}
    for name, case in plans.items():
        done[name] = {
            stage: (reduce_points if stage == "points" else reduce_field)(recordings, case.analysis)
            for stage, recordings in case.recordings.items()
        }
        surveys[name] = Survey.of(done[name].values())
    for name, case in plans.items():
        own, survey, empty = done[name], surveys[name], surveys.get(case.setup.base_flow.case)
        own["planes"] = planes = analyse_planes(survey, case.setup, case.analysis, empty)
        own["base_flow"] = find_base_flow(survey, case.setup, case.analysis, planes, empty)
        own["profiles"] = fit_profiles(survey, planes, own["base_flow"], case.setup, case.analysis)
        if case.traced_field:
            field, recordings = own[case.traced_field], case.recordings[case.traced_field]
            traces = trace_interfaces(field, recordings, case.setup.is_round, case.analysis)
            own["interfaces"] = traces
            own["entrainment"] = measure_entrainment(field, traces, case.setup, case.analysis)
        if case.balance:
            own["balance"] = weigh(case.balance, own["profiles"])
        if case.has_several_instruments:
            own["agreement"] = compare_instruments(survey, case.setup, case.analysis)
        if case.setup.shape:
            own["laws"] = fit_laws(own["profiles"], case.setup, case.analysis)
    results = []
    for name, case in plans.items():
        own = done[name]
        twin = [done[case.reference][s] for s in ("profiles", "laws")] if case.reference else []
        if case.setup.shape:
            others = [done[other]["profiles"] for other in case.other_speeds]
            own["checks"] = run_checks(own["profiles"], case.analysis, twin, others)
            own["models"] = compare_models(
                own["base_flow"],
                own["profiles"],
                case.setup,
                case.analysis,
                twin,
                done.get(case.single_wake, {}).get("profiles"),
            )
        results.append(CaseResults(own, twin[0] if twin else None))
    across = {}
    if plan.relations.wanted:
        stages = ("base_flow", "profiles", "laws", "checks", "models")
        wakes = [done[name][stage] for name in plan.relations.parameters for stage in stages]
        across["campaign"] = relate_cases(wakes, plan.relations)
    return CampaignResults(results, across)


class Tables:
    def __init__(self, tables):
        self.__dict__.update(tables)

    @classmethod
    def read(cls, results):
        return cls({path.stem: pd.read_csv(path) for path in (results / "tables").glob("*.csv")})

    def of(self, case):
        return Tables({name: t[t["case"] == case] for name, t in self.__dict__.items()})

    def verdict(self, question):
        (row,) = self.verdicts[self.verdicts["question"] == question].itertuples()
        return row

    def parameter(self, analysis, name):
        rows = self.parameters
        (row,) = rows[(rows["analysis"] == analysis) & (rows["parameter"] == name)].itertuples()
        return row

    def said(self, code):
        return " ".join(self.findings[self.findings["code"] == code]["message"])


def analyse(folder, cases, **keys):
    return Tables(build_tables(run_stages(write_campaign(folder, cases, **keys))))


def command(module, *arguments, **options):
    return subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        capture_output=True,
        text=True,
        check=False,
        **options,
    )
