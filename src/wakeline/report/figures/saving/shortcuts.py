"""Sparing matplotlib the work that it repeats. This is all that Wakeline uses of its private state.

matplotlib lays out the same labels and ticks many times for one figure, and again for the next.
Each function below wraps one of its methods, so that a known answer is not computed again. A test
holds the files against those of plain matplotlib, which is what any untested version gets.
"""

import string
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache
from io import BytesIO
from pkgutil import resolve_name
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axis import Axis, Tick
from matplotlib.font_manager import FontProperties, get_font

TESTED_VERSIONS = [(3, 11)]
Method = Callable[..., Any]
_MAX_ANSWERS = 10_000  # chosen: several times the labels of a large campaign
_PARTS_OF_A_TICK = ("tick1line", "tick2line", "gridline", "label1", "label2")
# With these in every PDF, most figures have the same fonts, which are then prepared only once.
_USUAL_CHARACTERS = string.ascii_letters + string.digits + string.punctuation + " −±²°αβλσ"


def _remembering(method: Method, question: Callable[..., Hashable]) -> Method:
    """Wrap a method whose answer depends only on what `question` makes of its arguments."""
    answers: dict[Hashable, Any] = {}

    def remembered(*arguments: Any, **keywords: Any) -> Any:
        key = question(*arguments, **keywords)
        if key not in answers:
            if len(answers) == _MAX_ANSWERS:
                answers.clear()
            answers[key] = method(*arguments, **keywords)
        return answers[key]

    return remembered


def _font(properties: FontProperties | None) -> Hashable:
    return properties and tuple(vars(properties).values())


def _find_fonts_once(method: Method) -> Method:
    def question(manager: Any, properties: Any, *more: Any, **keywords: Any) -> Hashable:
        return _font(properties), more, tuple(keywords.items())

    return _remembering(method, question)


def _parse_formulas_once(method: Method) -> Method:
    def question(parser: Any, formula: str, dpi: float, properties: Any, *more: Any) -> Hashable:
        return parser._output_type, formula, dpi, _font(properties), more

    return _remembering(method, question)


def _lay_out_texts_once(method: Method) -> Method:
    def question(text: Any, renderer: Any) -> Hashable:
        return (
            *(type(renderer), text.figure.dpi, text._get_wrapped_text(), text.get_parse_math()),
            *(_font(text.get_fontproperties()), text._linespacing),
            *(text.get_rotation(), text.get_rotation_mode()),
            *(text._horizontalalignment, text._verticalalignment, text._multialignment),
        )

    return _remembering(method, question)


def _place_ticks_once(method: Method) -> Method:
    """Keep an axis's ticks for as long as its range, its length and its rules stay the same."""

    def update_ticks(axis: Any) -> list[Tick]:
        measured_axis = axis.major.locator.axis or axis  # panels can share a locator
        state = (
            *axis.get_view_interval(),
            *measured_axis.axes._position.size,
            *axis.figure.get_size_inches(),
            *(axis.major.locator, axis.major.formatter, axis.minor.locator, axis.minor.formatter),
        )
        if getattr(axis, "wakeline_state", None) != state:
            axis.wakeline_state, axis.wakeline_ticks = state, method(axis)
        return list(axis.wakeline_ticks)

    return update_ticks


def _twin(artist: Any) -> Any:
    twin = object.__new__(type(artist))
    vars(twin).update(vars(artist))
    return twin


def _copy_ticks(kind: str) -> Callable[[Method], Method]:
    """Make further ticks as copies of the first, which is much quicker than building them."""

    def wrap(method: Method) -> Method:
        def get_ticks(axis: Axis, numticks: int | None = None) -> Any:
            ticks = getattr(axis, kind)
            while numticks and len(ticks) < numticks:
                ticks.append(tick := _twin(ticks[0]))
                for part in _PARTS_OF_A_TICK:
                    setattr(tick, part, _twin(getattr(tick, part)))
            return method(axis, numticks)

        return get_ticks

    return wrap


def _cut_fonts_once(method: Method) -> Method:
    """Give the part of a font that a PDF needs. It comes as the bytes of its file."""

    @lru_cache
    def cut(font_file: Any, glyphs: frozenset[int]) -> Any:
        with method(font_file, glyphs) as subset:
            subset.font.save(content := BytesIO(), reorderTables=False)
        return subset._replace(font=content.getvalue())

    def get_glyphs_subset(font_file: Any, glyphs: Any) -> Any:
        usual = map(get_font(font_file).get_char_index, map(ord, _USUAL_CHARACTERS))
        return nullcontext(cut(font_file, frozenset([*glyphs, *usual])))

    return get_glyphs_subset


class _Shortcut(NamedTuple):
    owner: str  # a class or a module. It is named as text, because another version may lack it
    name: str
    wrap: Callable[[Method], Method]


_SHORTCUTS = [
    _Shortcut("matplotlib.font_manager:FontManager", "_find_fonts_by_props", _find_fonts_once),
    _Shortcut("matplotlib.mathtext:MathTextParser", "_parse_cached", _parse_formulas_once),
    _Shortcut("matplotlib.text:Text", "_get_layout", _lay_out_texts_once),
    _Shortcut("matplotlib.axis:Axis", "_update_ticks", _place_ticks_once),
    _Shortcut("matplotlib.axis:Axis", "get_major_ticks", _copy_ticks("majorTicks")),
    _Shortcut("matplotlib.axis:Axis", "get_minor_ticks", _copy_ticks("minorTicks")),
    _Shortcut("matplotlib.backends._backend_pdf_ps", "get_glyphs_subset", _cut_fonts_once),
    # The shortcut above has already turned the font into bytes.
    _Shortcut("matplotlib.backends._backend_pdf_ps", "font_as_file", lambda method: BytesIO),
]


class _Replacement(NamedTuple):
    owner: Any
    name: str
    original: Method
    wrapped: Method


@lru_cache(maxsize=1)
def _replacements(style: Hashable) -> list[_Replacement]:
    """The answers hold for one style only, so each style gets new wrappers."""
    replacements = []
    for shortcut in _SHORTCUTS:
        owner = resolve_name(shortcut.owner)
        original = getattr(owner, shortcut.name)
        replacements.append(_Replacement(owner, shortcut.name, original, shortcut.wrap(original)))
    return replacements


@contextmanager
def shortcuts(style: Hashable) -> Iterator[None]:
    """Take the shortcuts within a `with` block. `style` must change whenever the fonts can."""
    replacements = _replacements(style) if mpl.__version_info__[:2] in TESTED_VERSIONS else []
    for method in replacements:
        setattr(method.owner, method.name, method.wrapped)
    try:
        yield
    finally:
        for method in replacements:
            setattr(method.owner, method.name, method.original)
