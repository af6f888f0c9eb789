"""Cutting a formula into tokens, in the many ways that people and programs spell them."""

import re
import unicodedata
from dataclasses import dataclass, replace

from nlcl_core.base import InputError
from nlcl_core.formula.vocabulary import ALIASES, GREEK, KEYWORDS

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_FRACTIONS = {"½": "0.5", "¼": "0.25", "¾": "0.75"}
_SIGNS = {
    "-": "- − – — ‐ ‑",
    "+": "+",
    "*": r"* · × ⋅ ∙ ∗ .* \cdot \times \ast",
    "/": r"/ ÷ ⁄ ∕ ./ \div",
    "^": "^ ** .^ ˆ",
    "<": r"< \lt",
    ">": r"> \gt",
    "<=": r"<= ≤ ⩽ \le \leq \leqslant",
    ">=": r">= ≥ ⩾ \ge \geq \geqslant",
    "==": "==",
    "!=": r"!= ~= ≠ \ne \neq",
    "and": r"& && ∧ \land \wedge",
    "or": r"∨ \lor \vee",
    "not": r"¬ ~ ! \neg \lnot",
    "|": r"| ∣ \vert \lvert \rvert",
    "{": r"{ \{ \lbrace",
    "}": r"} \} \rbrace",
    "frac": r"\frac \dfrac \tfrac \cfrac",
    "√": r"√ \sqrt",
    "cases": r"\begin{cases}",
    "end of cases": r"\end{cases}",
    "next case": r"\\",
    **{sign: sign for sign in "()[],?:"},
}
_SPELLINGS = {
    spelling: sign for sign, spellings in _SIGNS.items() for spelling in spellings.split()
}
_ANY_SIGN = "|".join(
    re.escape(sign) + ("(?![A-Za-z])" if sign[-1].isalpha() and sign.isascii() else "")
    for sign in sorted(_SPELLINGS, key=len, reverse=True)
)
_UPRIGHT = r"\\(?:mathrm|mathit|operatorname|textrm|text|mbox)\s*"
_WORD = r"[A-Za-z][A-Za-z0-9]*"
_INDEX = rf"(?:{_UPRIGHT}\{{\s*{_WORD}\s*\}}|(?:\\rm\s+|\\)?[A-Za-z0-9]+)"
_SUBSCRIPT = rf"(?:_(?:\{{\s*{_INDEX}\s*\}}|{_INDEX}))*"
NAME = rf"(?:{_UPRIGHT}\{{\s*{_WORD}\s*\}}|\\[A-Za-z]+|{_WORD}|[α-ω][0-9]*){_SUBSCRIPT}"
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b-\u200d\u2060-\u2062\ufeff$`]+ | \\[,;:! ()\[\]] | [;,.][\s$]*\Z
          | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle)(?![A-Za-z])
          | {_UPRIGHT}\{{\s*(?:if|for|when)\s*\}})
      | (?P<indicator>(?:\\chi|χ|1|\\math(?:bb|bf|ds|bbm)\s*(?:\{{1\}}|1))_(?=[{{\[(]))
      | (?P<number>(?:[0-9]+(?:\{{,\}}|\.(?![*/^]))?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?|[½¼¾])
      | (?P<superscript>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
      | (?P<sign>{_ANY_SIGN})
      | (?P<step>(?:[Δ∆δ]|\\Delta)\s?x(?![A-Za-z0-9_]))
      | (?:(?:np|numpy|[mM]ath|jnp|torch)\.)?(?P<name>{NAME}|_[A-Za-z_0-9]*)""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Token:
    kind: str  # number, name, superscript, sign, indicator or end
    text: str
    position: int
    typed: str = ""


def error_at(text: str, position: int, key: str, problem: str) -> InputError:
    before, after = text[max(position - 12, 0) : position], text[position : position + 12]
    place = " ".join(f"{before}▸{after}".split())
    return InputError(f"{problem} At character {position + 1}: {place}", key, position)


def plain_letters(text: str) -> str:
    """A PDF's italic, bold and wide characters as ordinary ones, each in its place."""

    def plain(character: str) -> str:
        usual = unicodedata.normalize("NFKC", character)
        is_raised = ord(character) in _SUPERSCRIPTS or "<super>" in unicodedata.decomposition(
            character
        )
        return usual if len(usual) == 1 and not is_raised else character

    return text if text.isascii() else "".join(map(plain, text))


def spelled_out(name: str) -> str:
    r"""ρ_max and \rho_{\mathrm{max}} as rho_max."""
    bare = re.sub(rf"{_UPRIGHT}|\\rm\s|\\var(?=[ertps])|[\\{{}}\s]", "", name)
    return "".join(GREEK.get(letter, letter) for letter in bare)


def usual_name(name: str) -> str:
    lowered = spelled_out(name).lower()
    return ALIASES.get(lowered, lowered)


def tokenize(text: str, start: int, key: str) -> list[Token]:
    letters, position = plain_letters(text), start
    tokens = []
    while position < len(text):
        match = _TOKEN.match(letters, position)
        if match is None:
            hint = " To compare, write <=, >= or ==." if text[position] == "=" else ""
            raise error_at(text, position, key, f"{text[position]!r} has no meaning here.{hint}")
        kind = str(match.lastgroup)
        word = typed = match[kind]
        if kind == "name":
            word = usual_name(word)
            if not word:
                problem = f"{typed[:40]} needs a name in braces, as in \\mathrm{{exp}}."
                raise error_at(text, position, key, problem)
            kind = "sign" if word in KEYWORDS else kind
        elif kind == "step":
            kind, word = "name", "dx"
        elif kind == "sign":
            word = _SPELLINGS[word]
        else:
            word = _FRACTIONS.get(word, word).translate(_SUPERSCRIPTS)
            word = word.replace("−", "-").replace("{,}", ".")
        if kind != "space":
            tokens.append(Token(kind, word, position, typed))
        position = match.end()
    return [*_with_infix_ifs(tokens), Token("end", "", len(text))]


def _with_infix_ifs(tokens: list[Token]) -> list[Token]:
    """In "a if (c) else b" the `if` is an operator; in "a if(c, 1, 2)" it is a function."""
    if not any(token.text == "else" for token in tokens):
        return tokens
    open_brackets, before_a_list = [], set()
    for index, token in enumerate(tokens):
        if token.text in CLOSERS:
            open_brackets.append(index)
        elif token.text in CLOSERS.values() and open_brackets:
            open_brackets.pop()
        elif token.text == "," and open_brackets:
            before_a_list.add(open_brackets[-1] - 1)
    return [
        replace(token, kind="sign") if token.text == "if" and index not in before_a_list else token
        for index, token in enumerate(tokens)
    ]
