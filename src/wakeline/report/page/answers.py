"""Each question, answered for each case: as a plain sentence, and as a row of a table."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from wakeline.report.case_results import CaseResults
from wakeline.report.page.answer_plots import peak_deficits
from wakeline.report.text import cross_planes
from wakeline.report.text.headlines import shown
from wakeline.report.text.labels import in_words, label, model_label
from wakeline.report.text.numbers import Shown, extent, number
from wakeline.results.estimates import MAX_ERROR_RATIO
from wakeline.results.far_wake import first_row, is_not_gaussian
from wakeline.results.findings import at_stations

_VERDICT_SENTENCES = {
    "holds": "Yes.",
    "fails": "No.",
    "inconclusive": "The data cannot tell.",
    "equilibrium": "Yes, the equilibrium law.",
    "square_root": "Yes, the square-root law.",
    "linear": "Yes, the linear law.",
    "non_equilibrium": "Yes, the non-equilibrium law.",
    "none": "No, none of the laws fits.",
}


class Question(NamedTuple):
    words: str
    estimate: tuple[str, str] | None = None  # the analysis and parameter that go with the verdict
    sentence: str = ""  # with {} for that estimate; without a sentence it is only in the table
    figure: str = ""  # the name in FIGURES of the figure with the evidence
    opens_report: bool = False  # whether the answer is one of the main ones
    far_wake_only: bool = True  # whether stations upstream of the far wake play no part


_QUESTIONS = {
    "recovery": Question(
        "How fast does the wake recover?",
        ("linear_growth", "k"),
        "Over all wakes, k is {}.",
        figure="laws",
        opens_report=True,
    ),
    "lambda_invariance": Question(
        "Is λ unchanged by the pressure gradient?",
        ("lambda_invariance", "ratio"),
        "On average λ is {} times the reference's.",
        figure="lambda",
        opens_report=True,
    ),
    "drag": Question(
        "How large is the drag?",
        ("drag", "coefficient"),
        "The wake's momentum gives a drag coefficient C_D of {}.",
        figure="budgets",
        opens_report=True,
    ),
    "deflection": Question(
        "How far does the yaw deflect the wake?",
        ("path", "mean_deflection_D"),
        "The far wake's centre lies at y/D = {} on average.",
        figure="deflection",
        opens_report=True,
    ),
    "scaling_law": Question("Does the wake follow a theoretical scaling law?", figure="scaling"),
    "self_similarity": Question(
        "Is the far wake self-similar?",
        ("self_similarity", "rms"),
        figure="similarity",
        opens_report=True,
    ),
    "reynolds_independence": Question(
        "Is the wake independent of the Reynolds number?", far_wake_only=False
    ),
    "swirl": Question(
        "How strong is the swirl?", figure="rings", opens_report=True, far_wake_only=False
    ),
    "swirl_scaling": Question(
        "Does the swirl follow a theoretical scaling law?", figure="swirl_laws"
    ),
    "swirl_similarity": Question("Is the swirl self-similar?", figure="swirl"),
    "swirl_deficit": Question(
        "Is the swirl proportional to the deficit to the power 3/2?",
        ("swirl_deficit", "exponent"),
        "The exponent is {}.",
        figure="swirl",
    ),
    "edge": Question(
        "How large is the turbulent region?",
        figure="interface",
        opens_report=True,
        far_wake_only=False,
    ),
    "fractal_dimension": Question(
        "Does the fractal dimension of the wake's edge follow a theory?",
        ("interface", "fractal_dimension"),
        "The dimension is {}.",
        figure="richardson",
        far_wake_only=False,
    ),
    "models": Question(
        "Which model predicts the deficit best?", figure="models", opens_report=True
    ),
}
_NONE_FITS = "none fits"
_FINDINGS_ABOUT_LAWS = (
    "origin_not_determined",
    "poor_power_law",
    "too_few_stations",
    "no_far_wake",
    "far_wake_start",
    "far_wake_gap",
    "far_wake_end",
    "far_wake_not_gaussian",
)


class Answer(NamedTuple):
    """One case's answer to one question."""

    case: CaseResults
    question: str
    sentence: str
    cells: dict[str, Shown | str]  # the same for a table, by the columns' headings
    evidence: str = ""
    verdict: str = ""  # empty where the answer is a number
    gist: str = ""  # the answer in a few words, by which cases are counted


def question_of(name: str) -> Question:
    """Look up a question. One that has no wording yet is shown by its name."""
    return _QUESTIONS.get(name, Question(label(name)))


def _context(case: CaseResults, question: str) -> dict[str, Shown | str]:
    """Give the cells that a verdict needs beside it in a table, apart from its estimate."""
    if question == "lambda_invariance":
        return {"Reference": case.reference_name}
    if question == "reynolds_independence":
        return {"Reynolds number": number(case.estimate("inflow", "reynolds_number"))}
    if question == "scaling_law":
        laws = case.gather("law").reindex(columns=["law", "residual"]).dropna()
        if len(laws):
            law, residual = laws.sort_values("residual").iloc[0]
            return {"Closest law": label(law), "Its residual": f"{number(100 * residual, 2)} %"}
    return {}


def _verdicts(case: CaseResults) -> Iterator[Answer]:
    for row in case.gather("check").itertuples():
        question = question_of(row.question)
        gist = sentence = _VERDICT_SENTENCES.get(row.verdict, f"{label(row.verdict)}.")
        cells: dict[str, Shown | str] = {}
        if question.estimate and (value := shown(case, *question.estimate)):
            sentence = f"{sentence} {question.sentence.format(value)}".strip()
            cells[label(question.estimate[1])] = value
        cells |= _context(case, row.question)
        yield Answer(case, row.question, sentence, cells, row.detail, row.verdict, gist.rstrip("."))


def _measured_peaks(stations: pd.DataFrame) -> list[str]:
    """Describe the stations of the first row that one Gaussian does not describe, if any."""
    chosen = stations[is_not_gaussian(stations) & (stations["row"] == 1) & ~stations["cross_plane"]]
    if chosen.empty:
        return []
    first, last = (number(peak) for peak in chosen["smooth_peak_deficit"].iloc[[0, -1]])
    peaks = f"is {first}" if first == last else f"goes from {first} to {last}"
    sentences = [
        f"At {at_stations(chosen['x_D'])} one Gaussian does not describe the wake; the measured "
        f"peak deficit {peaks}."
    ]
    if chosen["peak_separation_D"].count():
        separation = extent(chosen["peak_separation_D"].dropna(), 2)
        sentences.append(f"The two terms of a double Gaussian lie {separation} D apart.")
    return sentences


def _peak_deficit(case: CaseResults) -> tuple[str, dict[str, Shown | str]]:
    """Say what the peak deficit is at both ends of the far wake, or else of the whole wake."""
    stations = first_row(case.stations.assign(peak=peak_deficits(case)))
    if len(case.far_wake) > 1:
        stations = stations[stations["far_wake"]]
    stations = stations.dropna(subset="peak")
    if stations.empty:
        return "No wake could be fitted.", {}
    ends = stations.iloc[[0, -1]] if len(stations) > 1 else stations
    peaks, places = [number(peak) for peak in ends["peak"]], [f"{x:.3g}" for x in ends["x_D"]]
    at_ends = [f"{peak} at x/D = {place}" for peak, place in zip(peaks, places, strict=True)]
    words = f"is {at_ends[0]}" if len(ends) == 1 else f"goes from {at_ends[0]} to {at_ends[1]}"
    cell = Shown(" → ".join(peaks), f"at x/D = {' → '.join(places)}")
    return f"The peak deficit {words}.", {"Peak deficit": cell}


def _power_law(case: CaseResults, is_poor: bool) -> tuple[str, dict[str, Shown | str]]:
    alpha, beta, origin = (shown(case, "power_law", name) for name in ("alpha", "beta", "x0_D"))
    if not (alpha and beta and origin):
        return "The data determine no power law.", {}
    sentence = (
        f"The deficit decays with α = {alpha} and the width grows with β = {beta}, as powers of "
        f"the distance from x₀/D = {origin}."
    )
    cells: dict[str, Shown | str] = {"Decay exponent α": alpha, "Growth exponent β": beta}
    if any(map(pd.isna, case.estimates["power_law", "x0_D"])):
        sentence = "The data do not determine the virtual origin, and so not the exponents."
        cells = dict.fromkeys(cells, Shown("–", "not determined"))
    return sentence + (" The power law fits poorly." if is_poor else ""), cells


def _recovery(case: CaseResults) -> Answer:
    findings = case.gather("finding").reindex(columns=["code", "message"])
    gist, cells = _peak_deficit(case)
    if growth := shown(case, "linear_growth", "k"):
        gist += f" The width σ grows along x with the slope k = {growth}."
        cells["Growth rate k"] = growth
    law, exponents = _power_law(case, "poor_power_law" in set(findings["code"]))
    peaks = _measured_peaks(case.stations)
    evidence = findings.loc[findings["code"].isin(_FINDINGS_ABOUT_LAWS), "message"]
    sentence = " ".join([gist, law, *peaks] if cells else [gist, *peaks])
    return Answer(case, "recovery", sentence, cells | exponents, " ".join(evidence), gist=gist[:-1])


def _drag(case: CaseResults) -> Iterator[Answer]:
    sentences: list[str] = []
    cells: dict[str, Shown | str] = {}
    if drag := shown(case, "drag", "coefficient"):
        sentences.append(_QUESTIONS["drag"].sentence.format(drag))
        cells["Drag C_D"] = drag
    if thrust := shown(case, "thrust", "wake_thrust_coefficient"):
        sentences.append(f"The thrust coefficient C_T in this tunnel is {thrust}.")
        cells["Thrust C_T, in this tunnel"] = thrust
    if sentences:
        yield Answer(case, "drag", " ".join(sentences), cells)


def _deflection(case: CaseResults) -> Iterator[Answer]:
    if mean := shown(case, "path", "mean_deflection_D"):
        sentence = _QUESTIONS["deflection"].sentence.format(mean)
        cells: dict[str, Shown | str] = {"Mean deflection y/D": mean}
        if angle := shown(case, "path", "skew_angle_deg"):
            sentence += f" Its path has an angle of {angle} degrees to the stream."
            cells["Angle of the path (°)"] = angle
        yield Answer(case, "deflection", sentence, cells)


def _cross_planes(case: CaseResults) -> Iterator[Answer]:
    for question, found in (("swirl", cross_planes.swirl(case)), ("edge", cross_planes.edge(case))):
        if found:
            yield Answer(case, question, found.sentence, found.cells, gist=found.gist)


def _best_in_mode(scores: pd.DataFrame) -> tuple[str, Shown]:
    """Name the best of the models that fit, or say that none fits: in words, and for a table."""
    fitting = scores[~(scores["error_ratio"] > MAX_ERROR_RATIO)]
    if fitting.empty:
        least = f"{scores['error_ratio'].min():.1f} times the standard uncertainty"
        return f"none fits. The smallest error is {least}.", Shown(_NONE_FITS, f"at best {least}")
    best = fitting[fitting["rank"] == fitting["rank"].min()].sort_values("nrmse")
    names = in_words(map(model_label, best["model"], best["ignores_yaw"].eq(True)))
    error = f"off by {extent(100 * best['nrmse'], 2)} % of the measured range"
    cell = Shown(names, f"the only one scored, {error}" if len(scores) == 1 else error)
    if len(best) > 1:
        names += ", which the data cannot tell apart"
    if len(scores) == 1:
        names += ", the only one scored"
    return f"{names}, {error}.", cell


def _best_models(case: CaseResults, scores: pd.DataFrame) -> Iterator[Answer]:
    columns = ["model", "mode", "quantity", "nrmse", "rank", "error_ratio", "ignores_yaw"]
    scores = scores.reindex(columns=columns)
    ranked = scores[scores["quantity"] == "deficit"].dropna(subset="rank")
    sentences, gists = [], []
    cells: dict[str, Shown | str] = {}
    for mode, words in (("published", "As published"), ("calibrated", "Calibrated")):
        in_mode = ranked[ranked["mode"] == mode]
        if len(in_mode):
            sentence, best = _best_in_mode(in_mode)
            sentences.append(f"{words}: {sentence}")
            cells[words] = best
            fits = best.value != _NONE_FITS
            gists.append(f"Best {mode} model: {best.value}" if fits else f"No {mode} model fits")
    if sentences:
        yield Answer(case, "models", " ".join(sentences), cells, gist=gists[0])


def answers(cases: list[CaseResults], scores: pd.DataFrame) -> dict[str, list[Answer]]:
    """Answer each question for each wake, keyed by the question's wording."""
    by_question: dict[str, list[Answer]] = {name: [] for name in _QUESTIONS}
    for case in cases:
        if not case.has_generator:
            continue
        models = _best_models(case, scores[scores["case"] == case.name])
        for answer in (
            *_verdicts(case),
            _recovery(case),
            *_drag(case),
            *_deflection(case),
            *_cross_planes(case),
            *models,
        ):
            by_question.setdefault(answer.question, []).append(answer)
    return {question_of(name).words: found for name, found in by_question.items() if found}
