"""Cutting a formula into tokens, in the many ways that people spell them."""

import re
from dataclasses import dataclass

from nlcl_core.base import InputError
from nlcl_core.formula.vocabulary import ALIASES

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SPELLINGS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys(["·", "×", "⋅", "∙", "∗", ".*"], "*"),
    "÷": "/",
    "⁄": "/",
    "./": "/",
    "**": "^",
    ".^": "^",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "&&": "and",
    "&": "and",
    "∧": "and",
    "∨": "or",
    "¬": "not",
}
_FRACTIONS = {"½": "0.5", "¼": "0.25", "¾": "0.75"}
_TOKEN = re.compile(
    r"""(?P<space>[\s\u200b\ufeff]+)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?|[½¼¾])
      | (?:np\.|numpy\.|math\.)?(?P<name>[A-Za-z_][A-Za-z_0-9]*|[Δ∆δ]x|[α-ωϵϱ])
      | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
      | (?P<sign>\*\*|\.[*/^]|[<>=!]=|&&|[-+*/^<>()\[\]{},|√&−–—‐‑·×⋅∙∗÷⁄≤⩽≥⩾≠∧∨¬])""",
    re.VERBOSE,
)
# "V1(w) =" in front of a formula says nothing new.
_LEFT_SIDE = re.compile(r"\s*(?:[VvqρQ]_?[012₀₁₂]?|γ|gamma)\s*(?:\(\s*\w+\s*\)\s*)?:?=(?!=)")


@dataclass(frozen=True)
class Token:
    kind: str  # number, name, superscript, sign or end
    text: str
    position: int


def error_at(text: str, position: int, key: str, problem: str) -> InputError:
    before, after = text[max(position - 12, 0) : position], text[position : position + 12]
    place = " ".join(f"{before}▸{after}".split())
    return InputError(f"{problem} At character {position + 1}: {place}", key, position)


def tokenize(text: str, key: str) -> list[Token]:
    left_side = _LEFT_SIDE.match(text)
    position = left_side.end() if left_side else 0
    tokens = []
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            hint = " To compare, write <=, >= or ==." if text[position] == "=" else ""
            raise error_at(text, position, key, f"{text[position]!r} has no meaning here.{hint}")
        kind = str(match.lastgroup)
        word = match[kind]
        if kind == "name":
            word = ALIASES.get(word.lower(), word.lower())
            kind = "sign" if word in ("and", "or", "not") else kind
        elif kind == "sign":
            word = _SPELLINGS.get(word, word)
        else:
            word = _FRACTIONS.get(word, word).translate(_SUPERSCRIPTS).replace("−", "-")
        if kind != "space":
            tokens.append(Token(kind, word, position))
        position = match.end()
    return [*tokens, Token("end", "", len(text))]
