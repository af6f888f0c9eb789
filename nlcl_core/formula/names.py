"""Which names a formula knows, the user's own among them."""

import re
from collections.abc import Iterable

from nlcl_core.base import InputError, quoted, suggestion
from nlcl_core.formula.tokens import usual_name
from nlcl_core.formula.vocabulary import (
    ALL_VARIABLES,
    CONSTANTS,
    FUNCTIONS,
    KEYWORDS,
    PARAMETERS,
    SHORTHANDS,
    VARIABLES,
)

_OWN_NAME = re.compile(r"(?=.{1,24}\Z)[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")
_TAKEN = {
    **dict.fromkeys(ALL_VARIABLES, "a variable"),
    **dict.fromkeys(PARAMETERS, "a built-in slider"),
    **dict.fromkeys(CONSTANTS, "a constant"),
    **dict.fromkeys(FUNCTIONS, "a function"),
    **dict.fromkeys(KEYWORDS, "an operator"),
}


def check_own_names(names: Iterable[object]) -> None:
    """Refuse names that formulas could not tell from each other or from the built-in ones."""
    seen: dict[str, str] = {}
    for name in names:
        if not isinstance(name, str) or not _OWN_NAME.fullmatch(name):
            problem = (
                "is no name. Use up to 24 Latin letters, digits and _, a letter first, as in "
                "v_max. Spell a Greek letter out."
            )
        elif (usual := usual_name(name)) in _TAKEN:
            problem = f"is already {_TAKEN[usual]}. Choose another name."
        elif usual in seen:
            problem = f"and '{seen[usual]}' are one name, since names ignore case. Rename one."
        else:
            seen[usual] = name
            continue
        raise InputError(f"{quoted(name)} {problem}", "parameters")


class Scope:
    def __init__(self, key: str, own: Iterable[str], declared: tuple[str, ...]) -> None:
        self.variable = VARIABLES.get(key)
        variables = [self.variable, *SHORTHANDS.get(key, ())] if self.variable else []
        self._known = {name: name for name in (*variables, *PARAMETERS, *CONSTANTS)}
        self._known |= {usual_name(name): name for name in own}
        # "lambda r: 1 - r" names its variable. For a kernel, r could be either s or y.
        is_renamed = declared and not set(declared) & set(variables) and key != "kernel"
        if self.variable and is_renamed and declared[0] not in (*PARAMETERS, *CONSTANTS):
            self._known[declared[0]] = self.variable
        self._without_underscores = {
            word.replace("_", ""): self._known[word] for word in self._known
        }

    def find(self, word: str) -> str | None:
        r"""The name meant; v_{\max} finds vmax."""
        return self._known.get(word) or self._without_underscores.get(word.replace("_", ""))

    @property
    def description(self) -> str:
        if self.variable == "s":
            return "a formula in s, from 0 to 1, or in the distance y = s·eta"
        return f"a formula in {self.variable}" if self.variable else "a formula in the parameters"

    def hint(self, word: str) -> str:
        if word in ALL_VARIABLES:
            return f"This is {self.description}."
        if word[-1].isdigit() and word[:-1] in self._known:  # a PDF loses its superscripts
            return f"Did you mean {word[:-1]}^{word[-1]}?"
        for cut in range(1, len(word)):
            if word[:cut] in self._known and word[cut:] in self._known:
                return f"Did you mean {word[:cut]}*{word[cut:]}?"
        return suggestion(word, [*self._known, *FUNCTIONS])


def could_be_own(name: str) -> bool:
    return bool(_OWN_NAME.fullmatch(name)) and usual_name(name) not in _TAKEN
