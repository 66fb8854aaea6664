"""The head of the report: its opening, and for each question the answers of all cases together."""

from typing import NamedTuple

import pandas as pd

from wakeline.report.case_results import CaseResults
from wakeline.report.page.answer_plots import answer_plot, deficit_plot, lambda_plot
from wakeline.report.page.answers import Answer, Question, answers, question_of
from wakeline.report.page.findings import PlacedFinding, warnings_on
from wakeline.report.page.plot import Plot
from wakeline.report.page.wake_picture import Looks, leading_wake, wake_picture
from wakeline.report.text.labels import in_words
from wakeline.report.text.numbers import extent, number

_MAX_NAMED = 2  # chosen: more cases are counted in a summary, and named in the table


class Opening(NamedTuple):
    scope: str
    wake: Plot
    plots: list[Plot]  # of the recovery and of λ


class Section(NamedTuple):
    """One question with the answers of all cases."""

    name: str
    question: Question
    summary: str
    answers: list[Answer]
    headings: list[str]  # of the table's columns
    warnings: dict[str, list[str]]  # the codes that bear on each case's answer, by the case's name
    plot: Plot | None

    @property
    def all_warnings(self) -> list[str]:
        return list(dict.fromkeys(code for codes in self.warnings.values() for code in codes))

    def cases_with(self, code: str) -> str:
        """Say which cases have a warning, or give "" if all of them have it."""
        names = [name for name, codes in self.warnings.items() if code in codes]
        return "" if len(names) == len(self.warnings) else _named_or_counted(names)

    @property
    def shared_warnings(self) -> list[str]:
        """The codes that every case has. They stand once above the table."""
        return [code for code in self.all_warnings if not self.cases_with(code)]


def _named_or_counted(names: list[str]) -> str:
    return in_words(names) if len(names) <= _MAX_NAMED else f"{len(names)} cases"


def _counted(all_answers: list[Answer]) -> str:
    """Say which cases give which answer: "Yes (3 cases). No (disc)." """
    cases: dict[str, list[str]] = {}
    for answer in all_answers:
        cases.setdefault(answer.gist, []).append(answer.case.name)
    sentences = []
    for gist, names in sorted(cases.items(), key=lambda item: -len(item[1])):
        where = _named_or_counted(names)
        if len(cases) == 1:
            where = "both cases" if len(names) == 2 else f"all {len(names)} cases"
        sentences.append(f"{gist} ({where}).")
    return " ".join(sentences)


def _range_of_estimates(question: Question, all_answers: list[Answer]) -> str:
    if not (question.estimate and question.sentence):
        return ""
    values = pd.Series(
        [answer.case.estimate(*question.estimate) for answer in all_answers]
    ).dropna()
    if len(values) < 2:
        return ""
    shown = extent(values)
    ending = " in each case." if shown == number(values.max(), 3) else ", depending on the case."
    return question.sentence.format(shown).rstrip(".") + ending


def _for_case(case: CaseResults, sentence: str) -> str:
    return f"For {case.name}, {sentence[0].lower()}{sentence[1:]}"


def _summary(name: str, all_answers: list[Answer], cases: list[CaseResults]) -> str:
    """Answer a question for the whole campaign, in a few sentences."""
    first = all_answers[0]
    has_several_wakes = sum(case.has_generator for case in cases) > 1
    if len(all_answers) == 1:
        return _for_case(first.case, first.sentence) if has_several_wakes else first.sentence
    spread = _range_of_estimates(question_of(name), all_answers)
    if name == "recovery" and (pictured := leading_wake(cases)):
        first = next(answer for answer in all_answers if answer.case is pictured)
        return _for_case(pictured, f"{first.gist}. {spread}".strip())
    counted = _counted(all_answers) if first.gist else ""
    return f"{counted} {spread}".strip()


def sections(
    cases: list[CaseResults], scores: pd.DataFrame, findings: list[PlacedFinding], looks: Looks
) -> list[Section]:
    """Gather each question's answers, with their plot and the warnings that bear on them."""
    gathered = []
    for all_answers in answers(cases, scores).values():
        name = all_answers[0].question
        question = question_of(name)
        answering = [answer.case for answer in all_answers]
        warnings = {}
        for case in answering:
            # λ/λ₀ is only as good as the reference's λ₀.
            sources = (
                [case.name, case.reference_name] if name == "lambda_invariance" else [case.name]
            )
            warnings[case.name] = warnings_on(name, sources, findings, question.far_wake_only)
        headings = list(dict.fromkeys(heading for each in all_answers for heading in each.cells))
        plot = answer_plot(name, question.estimate, answering, looks)
        summary = _summary(name, all_answers, cases)
        gathered.append(Section(name, question, summary, all_answers, headings, warnings, plot))
    return gathered


def _scope(cases: list[CaseResults]) -> str:
    """Say how much was measured: "2 cases, 14 stations, x/D = 2 to 9"."""
    x = pd.concat([case.stations["x_D"] for case in cases])
    counts = ((len(cases), "case"), (len(x), "station"))
    parts = [f"{count} {word}{'' if count == 1 else 's'}" for count, word in counts]
    if x.count():
        ends = dict.fromkeys(f"{end:.3g}" for end in (x.min(), x.max()))
        parts.append(f"x/D = {' to '.join(ends)}")
    return ", ".join(parts)


def opening(cases: list[CaseResults], looks: Looks) -> Opening:
    """Make the plots that open the report. Any of them may turn out to have no points."""
    wakes = [case for case in cases if case.has_generator]
    plots = [deficit_plot(wakes, looks), lambda_plot(wakes, looks)]
    return Opening(_scope(cases), wake_picture(cases, looks), plots)
