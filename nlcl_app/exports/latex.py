"""A study's numbers as a LaTeX table, which needs no package."""

import math
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from nlcl_app.equations import conservation_law
from nlcl_app.exports.request import Request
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


def comments(request: Request, about: Sequence[str], models: Sequence[str]) -> list[str]:
    """The scenario, each model's equations ready to paste, and the warnings."""
    equations = [
        f"{STYLES[model].label}: "
        + ", ".join(f"${law}$" for law in conservation_law(request.scenario, model))
        for model in models
    ]
    typeset = [text.translate(_IN_MATHEMATICS) for text in equations]
    texts = [", ".join(about), *typeset, *request.warnings]
    return [f"% {' '.join(text.split())}" for text in texts]


def orders_table(
    request: Request,
    preamble: Sequence[str],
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
        error = in_powers(mass * values[row])
        return f"{error if sound[name][row] else f'({error})'} & {_order(order)}"

    columns = 1 + 2 * min(len(names), _SIDE_BY_SIDE)
    lines = [*preamble, rf"\begin{{tabular}}{{{'l' + 'r' * (columns - 1)}}}", r"\hline"]
    for start in range(0, len(names), _SIDE_BY_SIDE):
        block = names[start : start + _SIDE_BY_SIDE]
        titles = [rf"\multicolumn{{2}}{{c}}{{{escaped(STYLES[name].label)}}}" for name in block]
        lines += [
            table_row("", *titles),
            table_row(size_word, *[error_word, order_word] * len(block)),
        ]
        lines.append(r"\hline")
        lines += [
            table_row(
                number(length * size).replace("−", "-"), *(cells(name, row) for name in block)
            )
            for row, size in enumerate(sizes)
        ]
        lines += [table_row("fitted", *(f"& {_order(fitted[name])}" for name in block)), r"\hline"]
    if not all(marks.all() for marks in sound.values()):
        lines.append(rf"\multicolumn{{{columns}}}{{l}}{{\footnotesize In brackets: {doubt}.}} \\")
    return "\n".join([*lines, r"\end{tabular}", ""])


def table_row(*cells: str) -> str:
    return " & ".join(cells) + r" \\"


def in_powers(value: float) -> str:
    if not value or not math.isfinite(value):
        return "--" if value else "$0$"
    digits, power = f"{value:.2e}".split("e")
    return rf"${digits} \times 10^{{{int(power)}}}$"


def _order(value: float) -> str:
    return f"${value:.2f}$" if math.isfinite(value) else "--"
