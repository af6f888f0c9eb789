"""Errors and orders as a LaTeX table, which needs no package."""

import math
import unicodedata
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from nlcl_app.exports.captions import caption, setting
from nlcl_app.exports.request import Request
from nlcl_app.exports.scene import moment
from nlcl_app.exports.units import number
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
        about,
        (r"$\Delta x$", "$L^1$ error", "order"),
        study.dx,
        study.error,
        study.order,
        study.trusted,
        "too near the reference's own error",
    )


def _local_limit(request: Request) -> str:
    study = request.local_limit()
    return _table(
        request,
        ["against the local model", *caption(request.scenario, without=["eta"])],
        (r"$\eta$", "$L^1$ distance", "rate"),
        study.eta,
        {model: study.distance[model] for model in request.shown},
        study.rate,
        dict.fromkeys(request.shown, study.resolved),
        r"the grid does not resolve $\eta$",
    )


def _table(
    request: Request,
    about: Sequence[str],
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
    comments = [", ".join([moment(request, request.scenario.t_end), *about]), *request.warnings]
    lines = [f"% {' '.join(text.split())}" for text in comments]
    lines += [rf"\begin{{tabular}}{{{'l' + 'r' * (columns - 1)}}}", r"\hline"]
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
}
