"""What may stand in front of a formula: "V1(w) =", "v = lambda w:", "@(w)" and their kin."""

import re
from dataclasses import dataclass

from nlcl_core.formula.tokens import NAME, plain_letters, usual_name
from nlcl_core.formula.vocabulary import FUNCTIONS

_ARGUMENTS = rf"(?:{NAME}|[0-9]+)(?:\s*,\s*(?:{NAME}|[0-9]+))*"
_EQUALS = r"\s*&?(?::?=(?![=>])|≔|\\coloneqq)"
_OPENING = re.compile(r"(?:[\s$`\ufeff]|\\[(\[])*")
_CALL = re.compile(
    rf"(?P<name>{NAME})\s*(?:\\left)?\(\s*(?P<arguments>{_ARGUMENTS})\s*(?:\\right)?\){_EQUALS}"
)
_FUNCTION = re.compile(
    rf"""(?:{NAME}{_EQUALS}\s*)?
      (?: @\s*\(\s*({_ARGUMENTS})\s*\)
        | lambda\s+({_ARGUMENTS})\s*:
        | def\s+\w+\s*\(\s*({_ARGUMENTS})\s*\)\s*:\s*return\b
        | \(?\s*({_ARGUMENTS})\s*\)?\s*(?:->|=>|↦|\\mapsto) )""",
    re.VERBOSE,
)
_LABEL = re.compile(rf"(?P<name>{NAME}){_EQUALS}")
# With any other name, "a = 1" is more likely a slip than a heading.
_LAW = re.compile(r"(?:v|q|rho|u)_?[012]?|gamma(?:_eta)?|kernel|initial|upstream|downstream")


@dataclass(frozen=True)
class Heading:
    end: int = 0
    arguments: tuple[str, ...] = ()


def read_heading(text: str) -> Heading:
    letters = plain_letters(text[:200])
    opening = _OPENING.match(letters)
    start = opening.end() if opening else 0
    if match := _FUNCTION.match(letters, start):
        return Heading(match.end(), _names(next(filter(None, match.groups()))))
    if (match := _CALL.match(letters, start)) and usual_name(match["name"]) not in FUNCTIONS:
        return Heading(match.end(), _names(match["arguments"]))
    if (match := _LABEL.match(letters, start)) and _LAW.fullmatch(usual_name(match["name"])):
        return Heading(match.end())
    return Heading()


def _names(arguments: str) -> tuple[str, ...]:
    return tuple(usual_name(name) for name in arguments.split(",") if not name.strip().isdigit())
