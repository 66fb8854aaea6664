"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class WakelineError(Exception):
    """Bad input: where it is, what is wrong and the likely fix. Shown without a traceback."""

    def __init__(self, where: object, message: str) -> None:
        super().__init__(f"{where}: {message}")
        self.where, self.message = str(where), message


def suggest(word: object, valid: Iterable[str]) -> str:
    """The nearest valid spelling, or the choices when none is near."""
    choices = list(valid)
    by_lower_case = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(str(word).lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[near[0]]}'?"
    if not choices:
        return "None is defined."
    return f"Choose from: {', '.join(choices[:20])}{', …' if len(choices) > 20 else '.'}"
