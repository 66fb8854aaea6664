"""The tidy tables, with all cases together."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from wakeline.errors import WakelineError
from wakeline.files import atomic
from wakeline.report.case_results import CampaignResults, CaseResults

_STATIONS = (
    "x_D base_speed deficit deficit_se width_D width_D_se centre_D r2 far_wake lambda "
    "drag_coefficient ti_max ti_half_width_D flags swirl_speed swirl_length_D angular_momentum "
    "swirl_number tortuosity fractal_dimension thrust_coefficient thrust_coefficient_se"
)
_SUPERPOSITION = (
    "approach_row approach_x_D approach_ti_max approach_ti_mean superposed superposed_mean"
)
_Z95 = 1.96  # half-width of a 95 % interval, in standard errors


def _by_model(
    case: CaseResults, names: list[str], superposition: bool | None = None
) -> pd.DataFrame:
    """Tabulate the variables `names` for the models that were run.

    `superposition` keeps only the methods of superposition if True, and only the others if False.
    """
    if not case.has_generator:
        return pd.DataFrame()
    models = case.stages["models"]
    evaluated = models["evaluated"]
    if "nrmse" not in names:  # only the scores have a row for each quantity
        evaluated = evaluated.any("quantity")
    chosen = models[names].assign(evaluated=evaluated)
    order = [d for d in ("model", "mode", "station", "approach", "quantity") if d in chosen.dims]
    rows = chosen.to_dataframe(order).reset_index()
    rows = rows[rows["evaluated"]].drop(
        columns=["evaluated", "station", "approach"], errors="ignore"
    )
    if superposition is None or rows.empty:
        return rows
    return rows[rows["model"].str.startswith("superposition") == superposition]


def _predictions(case: CaseResults) -> pd.DataFrame:
    names = ["x_D", "deficit", "width_D", "radius_D", "ti_max", "scored", "extrapolated"]
    names += [
        f"{name}_{end}" for name in ("deficit", "width_D", "ti_max") for end in ("low", "high")
    ]
    names += ["centre_D", "centre_D_low", "centre_D_high", "ignores_yaw"]
    rows = _by_model(case, names, superposition=False)
    if len(rows):
        rows["extrapolated"] &= rows["model"] == "shamsoddin"
    return rows


def _stations(case: CaseResults) -> pd.DataFrame:
    stations, edges, differences = case.stations, case.gather("edge"), case.gather("difference")
    if len(differences):
        stations = stations.join(differences.set_index("difference_x_D"), on="x_D")
    if edges.empty:
        return stations
    return stations.merge(edges.drop(columns="x"), how="left", on="x_D")


def _scores(case: CaseResults) -> pd.DataFrame:
    rows = _by_model(case, ["nrmse", "rank", "error_ratio", "ignores_yaw"])
    return rows.astype({"rank": "Int64"}) if len(rows) else rows


# For each table: its first columns, and the function that gives one case's rows.
_TABLES: dict[str, tuple[str, Callable[[CaseResults], pd.DataFrame]]] = {
    "points": (
        "x_D y_D z_D u u_se u_rms flags",
        lambda case: case.all_points,
    ),
    "stations": (_STATIONS, _stations),
    "parameters": ("analysis parameter value low high", lambda case: case.gather("estimate")),
    "predictions": ("model mode x_D deficit width_D", _predictions),
    "models": ("model mode quantity nrmse rank", _scores),
    "scaling": ("law residual fits nrmse_deficit nrmse_width", lambda case: case.gather("law")),
    "superposition": (
        f"model mode {_SUPERPOSITION}",
        lambda case: _by_model(case, _SUPERPOSITION.split(), superposition=True),
    ),
    "meander": (
        "meander_x_D meander_axis meander_mean_D meander_rms_D",
        lambda case: case.gather("meander"),
    ),
    "agreement": (
        "first_instrument second_instrument places bias rms_difference",
        lambda case: case.gather("pair"),
    ),
    "trends": ("of against cases slope intercept correlation p_value", lambda case: pd.DataFrame()),
    "collapse": ("length_scale scatter collapse_rank", lambda case: pd.DataFrame()),
    "budget": (
        "budget_analysis budget_parameter budget_source standard_error variance_share",
        lambda case: case.gather("share"),
    ),
    "plan": (
        "goal action new_x_D error_factor probability advice interval_now interval_forecast",
        lambda case: case.gather("option"),
    ),
    "verdicts": ("question verdict detail", lambda case: case.gather("check")),
    "findings": ("file code severity message", lambda case: case.gather("finding")),
}
# The tables that also take rows from the datasets that span the cases, and those rows' dimension.
_ACROSS_CASES = {"trends": "trend", "collapse": "scale", "findings": "finding"}
ALL_CASES = "(all)"  # no case can have this name


def build_tables(results: CampaignResults, truth: Path | None = None) -> dict[str, pd.DataFrame]:
    """Gather the datasets' rows into the tables, by name. Each has the column `case` first.

    A file of true values adds the table `truth`.
    """
    tables = {}
    for name, (first_columns, rows_of) in _TABLES.items():
        by_case = [(case.name, rows_of(case)) for case in results.cases]
        if name in _ACROSS_CASES:
            by_case.append((ALL_CASES, results.gather(_ACROSS_CASES[name])))
        parts = [rows.assign(case=case) for case, rows in by_case if len(rows)]
        table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
        columns = ["case", *first_columns.split()]
        columns += [column for column in table.columns if column not in columns]
        tables[name] = table.reindex(columns=columns)
    if truth:
        tables["truth"] = beside_truth(truth, tables)
    return tables


def _with_interval(stations: pd.DataFrame, name: str) -> pd.DataFrame:
    """List one column of the stations, with its 95 % interval if it has a standard error."""
    value, half_width = stations[name], _Z95 * stations.get(f"{name}_se", float("nan"))
    return stations[["case", "x_D"]].assign(
        quantity=name, value=value, low=value - half_width, high=value + half_width
    )


def beside_truth(path: Path, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Join the true values in the CSV file `path` with the recovered ones.

    The file names a parameter as `analysis.parameter`, and a station's quantity by its column.
    """
    keys = ["case", "quantity", "x_D"]
    try:
        truth = pd.read_csv(path, dtype={"case": str, "x_D": float, "value": float})
        truth = truth[[*keys, "value"]]
    except (ValueError, KeyError) as error:
        raise WakelineError(
            path, "must be CSV with the columns case, quantity, x_D, value."
        ) from error
    parameters, stations = tables["parameters"], tables["stations"].round({"x_D": 6})
    quantities = stations.select_dtypes(float).columns.intersection(truth["quantity"])
    recovered = pd.concat(
        [
            parameters.assign(quantity=parameters["analysis"] + "." + parameters["parameter"]),
            *(_with_interval(stations, name) for name in quantities),
        ]
    ).rename(columns={"value": "recovered"})
    return truth.rename(columns={"value": "true"}).merge(
        recovered[[*keys, "recovered", "low", "high"]], how="left", on=keys
    )


def write_table(table: pd.DataFrame, synthetic: bool, path: Path) -> None:
    """Write a table as CSV, to eight digits, with the column `synthetic` added."""
    table = table.assign(synthetic=synthetic)
    for name in table.columns.intersection(
        ["file", "message", "detail", "quantity", "of", "against"]
    ):
        # A spreadsheet would run text that starts like a formula.
        table[name] = table[name].astype(str).str.replace(r"^(?=[=+\-@\t\r])", "'", regex=True)
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, float_format="%.8g", lineterminator="\n")
