"""The grammar of formulas, by recursive descent."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from nlcl_core.base import InputError, quoted, suggestion
from nlcl_core.formula.tokens import Token, error_at, tokenize
from nlcl_core.formula.tree import COMPARISON, LEVELS, PRODUCT, Call, Chain, Name, Node, Number
from nlcl_core.formula.vocabulary import (
    ANY_NUMBER_OF_ARGUMENTS,
    CONSTANTS,
    FUNCTIONS,
    PARAMETERS,
    VARIABLES,
)

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Parser:
    def __init__(self, text: str, key: str, deepest: float) -> None:
        self._text, self._key, self._deepest = text, key, deepest
        self._tokens = tokenize(text, key)
        self._index = self._depth = 0
        self._inside_bars = False
        self._known = [VARIABLES[key], *(["p"] if key == "v2" else []), *PARAMETERS, *CONSTANTS]
        self.names: set[str] = set()

    def parse(self) -> Node:
        if self._next.kind == "end":
            raise InputError(f"is empty. Give a formula in {self._known[0]}.", self._key, 0)
        try:
            tree = self._chain(0)
        except RecursionError:
            raise self._error(self._next, "This is nested too deeply.") from None
        if self._next.kind != "end":
            raise self._unexpected(self._next)
        return tree

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def _take(self) -> Token:
        self._index += 1
        return self._tokens[self._index - 1]

    def _error(self, token: Token, problem: str) -> InputError:
        return error_at(self._text, token.position, self._key, problem)

    def _unexpected(self, token: Token) -> InputError:
        if token.kind == "end":
            return self._error(token, "The formula ends too soon; a value must follow.")
        if token.text == ",":
            return self._error(token, "A comma only separates arguments. Write 0.5, not 0,5.")
        if token.kind == "number":
            return self._error(token, "An operator such as * or ^ is missing before this number.")
        return self._error(token, f"{quoted(token.text)} is out of place.")

    @contextmanager
    def _nested(self, token: Token) -> Iterator[None]:
        self._depth += 1
        if self._depth > self._deepest:
            problem = f"This is nested deeper than the 'formula_nesting' limit, {self._deepest:g}."
            raise self._error(token, problem)
        yield
        self._depth -= 1

    def _chain(self, level: int) -> Node:
        if level == COMPARISON and self._next.text == "not":
            with self._nested(token := self._take()):
                return Call("not", (self._chain(level),), token.position)
        first = self._signed() if level == PRODUCT else self._chain(level + 1)
        links: list[tuple[str, Node, int]] = []
        while True:
            position = self._next.position
            if self._next.text in LEVELS[level]:
                operator = self._take().text
            elif level == PRODUCT and self._factor_follows():
                operator = "*"
            else:
                return Chain(level, first, tuple(links)) if links else first
            operand = self._signed() if level == PRODUCT else self._chain(level + 1)
            links.append((operator, operand, position))

    def _factor_follows(self) -> bool:
        """Juxtaposition multiplies: 2q, q(1 − q), (x > 0)0.5. Two bare numbers do not."""
        token = self._next
        if token.kind == "number":
            return self._tokens[self._index - 1].text in _CLOSERS.values()
        if token.text == "|":
            return not self._inside_bars
        return token.kind == "name" or token.text in (*_CLOSERS, "√")

    def _signed(self) -> Node:
        if self._next.text in ("-", "+"):
            with self._nested(token := self._take()):
                operand = self._signed()
            return Call("negate", (operand,), token.position) if token.text == "-" else operand
        base = self._atom()
        exponent = self._exponent()
        return base if exponent is None else Call("pow", (base, exponent[0]), exponent[1])

    def _exponent(self) -> tuple[Node, int] | None:
        if self._next.kind == "superscript":
            token = self._take()
            return self._number(token), token.position
        if self._next.text == "^":
            with self._nested(token := self._take()):
                return self._signed(), token.position
        return None

    def _number(self, token: Token) -> Node:
        value = float(token.text)
        if not math.isfinite(value):
            raise self._error(token, "This number is too large.")
        return Call("negate", (Number(-value),), token.position) if value < 0 else Number(value)

    def _atom(self) -> Node:
        token = self._take()
        if token.kind == "number":
            return self._number(token)
        if token.kind == "name":
            return self._call(token) if token.text in FUNCTIONS else self._name(token)
        if token.text not in (*_CLOSERS, "|", "√"):
            raise self._unexpected(token)
        with self._nested(token):
            if token.text == "√":
                return Call("sqrt", (self._atom(),), token.position)
            (inner,) = self._enclosed(token, several=False)
        return Call("abs", (inner,), token.position) if token.text == "|" else inner

    def _enclosed(self, opener: Token, *, several: bool) -> list[Node]:
        outer, self._inside_bars = self._inside_bars, opener.text == "|"
        nodes = [self._chain(0)]
        while several and self._next.text == ",":
            self._take()
            nodes.append(self._chain(0))
        closer = _CLOSERS.get(opener.text, "|")
        if self._next.kind == "end":
            raise self._error(opener, f"This '{opener.text}' is never closed; add a '{closer}'.")
        if self._next.text != closer:
            raise self._unexpected(self._next)
        self._take()
        self._inside_bars = outer
        return nodes

    def _name(self, token: Token) -> Node:
        if token.text in self._known:
            self.names.add(token.text)
            return Name(token.text)
        if token.text in (*VARIABLES.values(), "p", "t", "y"):
            hint = f"This is a formula in {self._known[0]}."
        else:
            hint = suggestion(token.text, [*self._known, *FUNCTIONS])
        raise self._error(token, f"{quoted(token.text)} is not known here. {hint}")

    def _call(self, token: Token) -> Node:
        name = token.text
        exponent = self._exponent()  # sin²(x)
        if exponent and not isinstance(exponent[0], Number):
            raise self._error(token, f"Put this power after the bracket: {name}(…)^n.")
        if self._next.text not in _CLOSERS:
            raise self._error(token, f"{name} needs brackets: {name}({self._known[0]}).")
        with self._nested(token):
            arguments = self._enclosed(self._take(), several=True)
        wanted, more = FUNCTIONS[name].arguments, name in ANY_NUMBER_OF_ARGUMENTS
        if len(arguments) < wanted or (len(arguments) > wanted and not more):
            count = f"{wanted}{' or more' * more} argument{'s' * (wanted > 1)}"
            raise self._error(token, f"{name} takes {count}, not {len(arguments)}.")
        call = Call(name, tuple(arguments), token.position)
        return call if exponent is None else Call("pow", (call, exponent[0]), exponent[1])
