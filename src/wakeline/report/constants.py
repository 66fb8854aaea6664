"""constants.yaml: the calibrated constants, for use in other tools."""

from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML

from wakeline import __version__
from wakeline.files import atomic

_EXPORTED = {
    "thrust": ("thrust_coefficient",),
    "inflow": ("turbulence_intensity",),
    "linear_growth": ("k", "epsilon"),
    "jensen": ("k",),
    "frandsen": ("k",),
    "bastankhah": ("k", "epsilon"),
    "blondel": ("k", "epsilon"),
    "frandsen_turbulence": ("c1", "c2"),
}


def write_constants(parameters: pd.DataFrame, synthetic: bool, path: Path) -> None:
    cases: dict[str, dict[str, dict[str, dict[str, float]]]] = {}
    for row in parameters.dropna(subset="value").to_dict("records"):
        if row["parameter"] in _EXPORTED.get(row["analysis"], ()):
            entry = {
                key: float(f"{row[key]:.5g}")
                for key in ("value", "low", "high")
                if pd.notna(row[key])
            }
            cases.setdefault(row["case"], {}).setdefault(row["analysis"], {})[row["parameter"]] = (
                entry
            )
    yaml = YAML(typ="safe", pure=True)
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    content = {"format": 1, "wakeline_version": __version__, "synthetic": synthetic, "cases": cases}
    with atomic(path) as scratch:
        yaml.dump(content, scratch)
