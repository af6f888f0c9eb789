"""A study's numbers as a LaTeX table, which needs no package."""

import math
import unicodedata
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from nlcl_app.equations import conservation_law
from nlcl_app.exports.captions import caption, setting
from nlcl_app.exports.request import Request
from nlcl_app.exports.scene import moment
from nlcl_app.exports.units import number
from nlcl_app.exports.waves import tabulated
from nlcl_app.styles import STYLES
from nlcl_core.base import Array

_SIDE_BY_SIDE = 2  # more would not fit a page of text
_SPELLED = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "-",
    "–": "--",
    "≡": r"$\equiv$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    **dict.fromkeys("·⋅×∗", "*"),
    **{sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_IN_MATHEMATICS = str.maketrans(
    {"∂": r"\partial", "γ": r"\gamma ", "τ": r"\tau", "ℓ": r"\ell", "∗": "*", "−": "-"}
    | {"₁": "_1", "₂": "_2", "ₜ": "_t ", "ₓ": "_x"}
)


def escaped(text: str) -> str:
    """As LaTeX prints it, in ASCII. Any other letter is given by its name, as in "rho"."""

    def spelled(sign: str) -> str:
        if sign in _SPELLED:
            return _SPELLED[sign]
        plain = unicodedata.normalize("NFKC", sign)
        if plain != sign:
            return escaped(plain)
        is_plain = sign.isascii() and sign.isprintable()
        return sign if is_plain else f" {unicodedata.name(sign, '?').split()[-1].lower()} "

    return " ".join("".join(map(spelled, " ".join(text.split()))).split())


def _convergence(request: Request) -> str:
    study, scenario = request.convergence(), request.scenario
    about = [
        f"{STYLES[scenario.model].label} model",
        *caption(scenario, without=["dx", "method"]),
        f"against {STYLES[study.reference_method].label} at "
        + setting("dx", study.reference_dx, request.scales),
    ]
    return _table(
        request,
        _comments(request, [moment(request, scenario.t_end), *about], [scenario.model]),
        (r"$\Delta x$", "$L^1$ error", "order"),
        study.dx,
        study.error,
        study.order,
        study.trusted,
        "too near the reference's own error",
    )


def _local_limit(request: Request) -> str:
    study, scenario = request.local_limit(), request.scenario
    about = ["against the local model", *caption(scenario, without=["eta"])]
    return _table(
        request,
        _comments(request, [moment(request, scenario.t_end), *about], request.shown),
        (r"$\eta$", "$L^1$ distance", "rate"),
        study.eta,
        {model: study.distance[model] for model in request.shown},
        study.rate,
        dict.fromkeys(request.shown, study.resolved),
        r"the grid does not resolve $\eta$",
    )


def _stability(request: Request) -> str:
    study, scenario, scales = tabulated(request.stability()), request.scenario, request.scales
    verdict = "stable" if study.stable else "unstable"
    about = [
        f"{verdict} at q = {scales.text('density', study.density)}",
        *caption(scenario, without=["dx", "method"]),
    ]
    columns = {}
    for words, kind, values in (
        ("wavelength", "length", study.wavelengths),
        ("growth rate", "rate", study.growth),
        ("wave speed", "speed", study.wave_speed),
    ):
        unit = kind if request.real_units else None
        columns[scales.title(unit, words)] = values * scales.factor(unit)
    rows = [
        _row(f"${length:.4g}$", _scientific(growth), f"${speed:.4g}$")
        for length, growth, speed in zip(*columns.values(), strict=True)
    ]
    lines = [*_comments(request, about, [scenario.model]), r"\begin{tabular}{rrr}", r"\hline"]
    return "\n".join([*lines, _row(*columns), r"\hline", *rows, r"\hline", r"\end{tabular}", ""])


def _comments(request: Request, about: Sequence[str], models: Sequence[str]) -> list[str]:
    """The scenario, each model's equations ready to paste, and the warnings."""
    equations = [
        f"{STYLES[model].label}: "
        + ", ".join(f"${law}$" for law in conservation_law(request.scenario, model))
        for model in models
    ]
    typeset = [text.translate(_IN_MATHEMATICS) for text in equations]
    texts = [", ".join(about), *typeset, *request.warnings]
    return [f"% {' '.join(text.split())}" for text in texts]


def _table(
    request: Request,
    comments: Sequence[str],
    words: tuple[str, str, str],
    sizes: Array,
    errors: Mapping[str, Array],
    fitted: Mapping[str, float],
    sound: Mapping[str, NDArray[np.bool_]],
    doubt: str,
) -> str:
    """An order stands between two sound errors. Any other error is put in brackets."""
    scales, names = request.scales, list(errors)
    length, mass = (
        scales.factor(kind) if request.real_units else 1 for kind in ("length", "count")
    )
    size_word, error_word, order_word = words
    if request.real_units:
        size_word, error_word = scales.title("length", size_word), scales.title("count", error_word)

    def cells(name: str, row: int) -> str:
        values, order = errors[name], math.nan
        if row and sound[name][row - 1 : row + 1].all() and values[row - 1 : row + 1].all():
            order = math.log(values[row - 1] / values[row]) / math.log(sizes[row - 1] / sizes[row])
        error = _scientific(mass * values[row])
        return f"{error if sound[name][row] else f'({error})'} & {_order(order)}"

    columns = 1 + 2 * min(len(names), _SIDE_BY_SIDE)
    lines = [*comments, rf"\begin{{tabular}}{{{'l' + 'r' * (columns - 1)}}}", r"\hline"]
    for start in range(0, len(names), _SIDE_BY_SIDE):
        block = names[start : start + _SIDE_BY_SIDE]
        titles = [rf"\multicolumn{{2}}{{c}}{{{escaped(STYLES[name].label)}}}" for name in block]
        lines += [_row("", *titles), _row(size_word, *[error_word, order_word] * len(block))]
        lines.append(r"\hline")
        lines += [
            _row(number(length * size).replace("−", "-"), *(cells(name, row) for name in block))
            for row, size in enumerate(sizes)
        ]
        lines += [_row("fitted", *(f"& {_order(fitted[name])}" for name in block)), r"\hline"]
    if not all(marks.all() for marks in sound.values()):
        lines.append(rf"\multicolumn{{{columns}}}{{l}}{{\footnotesize In brackets: {doubt}.}} \\")
    return "\n".join([*lines, r"\end{tabular}", ""])


def _row(*cells: str) -> str:
    return " & ".join(cells) + r" \\"


def _scientific(value: float) -> str:
    if not value or not math.isfinite(value):
        return "--" if value else "$0$"
    digits, power = f"{value:.2e}".split("e")
    return rf"${digits} \times 10^{{{int(power)}}}$"


def _order(value: float) -> str:
    return f"${value:.2f}$" if math.isfinite(value) else "--"


LATEX_TABLES: dict[str, Callable[[Request], str]] = {
    "convergence": _convergence,
    "limit": _local_limit,
    "stability": _stability,
}
