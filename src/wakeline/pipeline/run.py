"""One run of the workflow: its folders, its plan, and what the rules ask of them."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wakeline import bundle
from wakeline.campaign import settings
from wakeline.campaign.plan import Plan
from wakeline.campaign.resolve import load_plan
from wakeline.campaign.series import Chunk, all_chunks
from wakeline.errors import WakelineError
from wakeline.pipeline import workers
from wakeline.pipeline.code_hash import code_hash
from wakeline.pipeline.launch import results_folder
from wakeline.pipeline.recovery import claim
from wakeline.report import TABLES

_SMALL_SOURCE = 2**23  # bytes
_SETTINGS: dict[str, Any] = {
    "reduction": settings.ReductionSettings,
    "field": settings.FieldSettings,
    "agreement": settings.AgreementSettings,
    "interface": settings.InterfaceSettings,
    "profiles": settings.ProfileSettings,
    "laws": settings.LawSettings,
    "checks": settings.CheckSettings,
    "models": settings.ModelSettings,
}


def _prepare(campaign: Path, raw: Path | None) -> Plan:
    """Load a campaign. The demo's raw files are generated the first time that they are needed."""
    if campaign.resolve() == bundle.DEMO and not (campaign / "truth.csv").exists():
        from wakeline.simulate import simulate

        simulate("diffuser", campaign)
    return load_plan(campaign, raw)


@dataclass(frozen=True)
class Run:
    plan: Plan
    results: Path

    @classmethod
    def from_config(cls, config: Mapping[str, Any], leads: bool) -> "Run":
        """Ends the process with one message if the campaign is at fault.

        `leads` is false where a cluster's node reads the workflow to run one job.
        """
        campaign, results, raw = (
            None if config.get(key) is None else Path(str(config[key])).expanduser()
            for key in ("campaign", "results", "raw")
        )
        campaign = campaign or bundle.DEMO
        try:
            results = results_folder(campaign, results)
            if unknown := set(config) - {"campaign", "results", "raw"}:
                raise WakelineError(
                    "--config", f"'{min(unknown)}' is not campaign, results or raw."
                )
            plan = _prepare(campaign, raw)
            results.mkdir(parents=True, exist_ok=True)
            if leads:
                claim(results)
        except WakelineError as error:
            sys.exit(f"Error: {error}")
        except OSError as error:
            sys.exit(f"Error: {error.filename}: {error.strerror}. Choose another results folder.")
        return cls(plan, results)

    @property
    def tables(self) -> list[str]:
        return [*TABLES, *(["truth"] if self.plan.truth else [])]

    def measured(self, case: str | None) -> list[str]:
        """The datasets of a case's points and fields."""
        names = self.plan.cases[case].recordings if case else ()
        return [f"datasets/{case}/{name}.nc" for name in names]

    def datasets(self, case: str) -> list[str]:
        plan = self.plan.cases[case]
        stages = ["planes", "base_flow", "profiles", *["agreement"] * plan.has_several_instruments]
        stages += ["balance"] * bool(plan.balance) + ["interfaces", "entrainment"] * bool(
            plan.traced_field
        )
        stages += ["laws", "checks", "models"] if plan.setup.shape else []
        return self.measured(case) + [f"datasets/{case}/{stage}.nc" for stage in stages]

    def of_wakes(self, *stages: str) -> list[str]:
        """These datasets of every case that has a generator."""
        wakes = [name for name, case in self.plan.cases.items() if case.setup.shape]
        return [f"datasets/{name}/{stage}.nc" for name in wakes for stage in stages]

    @property
    def across_cases(self) -> list[str]:
        return ["datasets/campaign.nc"] * self.plan.relations.wanted

    @cached_property
    def _chunks(self) -> dict[tuple[str, str], dict[str, Chunk]]:
        """By case and dataset, and then by path. A small source is not worth jobs of its own."""
        found: dict[tuple[str, str], dict[str, Chunk]] = {}
        for name, case in self.plan.cases.items():
            for dataset, recordings in case.recordings.items():
                kind = "records" if dataset == "points" else "snapshots"
                found[name, dataset] = {
                    f"chunks/{name}/{kind}/{chunk.key}.npz": chunk
                    for source in recordings.sources
                    if sum(file.stamp[0] for file in source.files) > _SMALL_SOURCE
                    for chunk in all_chunks(source)
                }
        return found

    @cached_property
    def _chunk_by_key(self) -> dict[str, Chunk]:
        return {Path(path).stem: c for own in self._chunks.values() for path, c in own.items()}

    def chunk_files(self, wildcards: Any) -> list[str]:
        return list(self._chunks[wildcards.case, wildcards.get("field", "points")])

    def cross_planes(self, wildcards: Any) -> str:
        return f"datasets/{wildcards.case}/{self.plan.cases[wildcards.case].traced_field}.nc"

    def empty_tunnel(self, wildcards: Any) -> list[str]:
        return self.measured(self.plan.cases[wildcards.case].setup.base_flow.case)

    def linked(self, link: str, *stages: str) -> Callable[[Any], list[str]]:
        """The input function for datasets of the cases that a case is linked to."""

        def paths(wildcards: Any) -> list[str]:
            case = self.plan.cases[wildcards.case]
            names: dict[str, list[str | None]] = {
                "reference": [case.reference],
                "single_wake": [case.single_wake],
                "other_speeds": list(case.other_speeds),
            }
            return [
                f"datasets/{name}/{stage}.nc" for name in names[link] if name for stage in stages
            ]

        return paths

    def arguments(self, *parts: str) -> Callable[[Any], tuple[Any, ...]]:
        """The params function for these parts of the plan, or of a case and its settings."""

        def part(name: str, wildcards: Any) -> Any:
            if hasattr(self.plan, name):
                return getattr(self.plan, name)
            case = self.plan.cases[wildcards.case]
            if name in _SETTINGS:
                return settings.settings_for(_SETTINGS[name], case.analysis)
            if name == "chunk":
                return self._chunk_by_key[wildcards.key]
            if name == "outlier_threshold":
                return case.analysis.outlier_threshold
            if name == "recordings":
                return case.recordings[wildcards.get("field", "points")]
            if name == "cross_planes":
                return case.recordings[case.traced_field or ""]
            return getattr(case if hasattr(case, name) else case.setup, name)

        # Snakemake records a tuple by its repr, and reruns the job when that changes.
        return lambda wildcards: tuple(part(name, wildcards) for name in parts)

    def code(self, rule: str) -> str:
        return code_hash(bundle.SCRIPTS / f"{rule}.py")

    def start(self) -> None:
        workers.clear_errors(self.results)

    def finish(self) -> None:
        """Chunks of files that have since changed are of no more use."""
        workers.dismiss()
        wanted = {self.results / path for own in self._chunks.values() for path in own}
        for path in set(self.results.glob("chunks/*/*/*.npz")) - wanted:
            path.unlink()

    def fail(self) -> None:
        workers.dismiss()
        for message in workers.filed_errors(self.results):
            print(f"Error: {message}", file=sys.stderr)
