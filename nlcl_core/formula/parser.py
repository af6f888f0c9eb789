"""The grammar of formulas, by recursive descent."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from nlcl_core.base import UNITS, InputError, Unit, Units, quoted
from nlcl_core.formula.dimensions import needs_units
from nlcl_core.formula.heading import read_heading
from nlcl_core.formula.names import Scope, could_be_own
from nlcl_core.formula.tokens import CLOSERS, Token, error_at, spelled_out, tokenize
from nlcl_core.formula.tree import (
    COMPARISON,
    EITHER,
    LEVELS,
    PRODUCT,
    Call,
    Chain,
    Name,
    Node,
    Number,
    Quantity,
    is_condition,
    walk,
)
from nlcl_core.formula.vocabulary import ANY_NUMBER_OF_ARGUMENTS, FUNCTIONS

_DECIMAL_POINT = "Write 0.5, not 0,5."


class Parser:
    _FACTOR_STARTS: tuple[str, ...] = (*CLOSERS, "√")

    def __init__(
        self,
        text: str,
        key: str,
        deepest: float,
        own: tuple[str, ...] = (),
        units: Units | None = None,
    ) -> None:
        self._text, self._key, self._deepest, self._units = text, key, deepest, units
        heading = read_heading(text)
        self._scope = Scope(key, own, heading.arguments)
        self._tokens = tokenize(text, heading.end, key)
        self._index = self._depth = 0
        self._inside_bars = self._after_a_condition = False
        # A bar may be read twice. Brackets are not, or nested ones would take exponential time.
        self._brackets: dict[int, tuple[list[Node], list[int], int] | InputError] = {}
        self.doubts: dict[int, str] = {}

    def parse(self) -> Node:
        if self._next.kind == "end":
            raise InputError(f"is empty. Give {self._scope.description}.", self._key, 0)
        try:
            tree = self._expression()
        except RecursionError:
            raise self._error(self._next, "This is nested too deeply.") from None
        if self._next.kind != "end":
            raise self._unexpected(self._next)
        return tree

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def _take(self) -> Token:
        token = self._next
        self._index += token.kind != "end"
        return token

    def _skip(self, *signs: str) -> bool:
        found = self._next.kind == "sign" and self._next.text in signs
        self._index += found
        return found

    def _error(self, token: Token, problem: str) -> InputError:
        return error_at(self._text, token.position, self._key, problem)

    def _unexpected(self, token: Token) -> InputError:
        if token.kind == "end":
            return self._error(token, "The formula ends too soon; a value must follow.")
        if token.text == ",":
            return self._error(token, f"A comma only separates arguments. {_DECIMAL_POINT}")
        if token.kind == "number":
            return self._error(token, "An operator such as * or ^ is missing before this number.")
        return self._error(token, f"{quoted(token.typed)} is out of place.")

    @contextmanager
    def _nested(self, token: Token) -> Iterator[None]:
        if self._depth + 1 > self._deepest:
            problem = f"This is nested deeper than the 'formula_nesting' limit, {self._deepest:g}."
            raise self._error(token, problem)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def _expression(self) -> Node:
        """With Python's "a if c else b" and C's "c ? a : b"."""
        first, token = self._chain(EITHER), self._next
        if not self._skip("if", "?"):
            return first
        separator = "else" if token.text == "if" else ":"
        with self._nested(token):
            second = self._expression()
            if not self._skip(separator):
                raise self._error(token, f"This '{token.text}' needs its '{separator}'.")
            test, then = (second, first) if token.text == "if" else (first, second)
            return Call("if", (test, then, self._expression()), token.position)

    def _chain(self, level: int) -> Node:
        if level == COMPARISON and self._next.text == "not":
            with self._nested(token := self._take()):
                return Call("not", (self._chain(level),), token.position)
        first = operand = self._signed() if level == PRODUCT else self._chain(level + 1)
        links: list[tuple[str, Node, int]] = []
        while True:
            token = self._next
            if token.text in LEVELS[level]:
                self._take()
                self._after_a_condition |= level == COMPARISON
                operator = token.text
                operand = self._signed() if level == PRODUCT else self._chain(level + 1)
            elif level == EITHER and token.text == "|" and not self._inside_bars:
                operator, operand = "or", self._alternative_to(operand)
            elif level == PRODUCT and self._factor_follows(operand):
                operator, operand = "*", self._signed()
            else:
                return Chain(level, first, tuple(links)) if links else first
            links.append((operator, operand, token.position))

    def _alternative_to(self, left: Node) -> Node:
        bar = self._take()
        if self._next.text == "|" and self._next.position == bar.position + 1:
            self._take()
        right = self._chain(EITHER + 1)
        if not (is_condition(left) and is_condition(right)):
            raise self._error(
                bar,
                "This '|' is never closed, or it means 'or' and has no condition on one side. "
                "Put brackets round the conditions that it joins.",
            )
        return right

    def _factor_follows(self, left: Node) -> bool:
        """Juxtaposition multiplies: 2q, q(1 − q), (x > 0)0.5. Two bare numbers do not."""
        token, last = self._next, self._tokens[self._index - 1]
        if token.kind == "number":
            if last.text == ")" and token.typed in ("2", "3", "4") and not is_condition(left):
                self.doubts[token.position] = (
                    f"the {token.text} at character {token.position + 1} multiplies the bracket "
                    f"before it. If it is a power, write ^{token.text}."
                )
            return last.text in CLOSERS.values()
        if token.text == "|":
            return not self._inside_bars and self._bar_opens_a_value()
        return token.kind in ("name", "indicator") or token.text in self._FACTOR_STARTS

    def _bar_opens_a_value(self) -> bool:
        """As in (x > 0)|x − 1|. In (x < −1)|(x > 0)|(x == 3) the bars mean or."""
        if not self._after_a_condition:
            return True
        start = self._index
        try:
            return not any(
                isinstance(node, Call)
                and self._text[node.position] in "|∣\\"
                and node.name == "abs"
                and is_condition(node.arguments[0])
                for node in walk(self._atom())
            )
        except InputError:
            return False
        finally:
            self._index, self._inside_bars = start, False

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

    def _unit_at(self, index: int) -> tuple[Unit, int] | None:
        """The unit that starts at a token, and the index after it. Any other name goes first."""
        if self._scope.find(self._tokens[index].text) or not (above := self._unit_word(index)):
            return None
        below = self._tokens[index + 1].text == "/" and self._unit_word(index + 2)
        if (quotient := f"{above}/{below}") in UNITS:
            return UNITS[quotient], index + 3
        return UNITS[above], index + 1

    def _unit_word(self, index: int) -> str | None:
        token = self._tokens[index]
        word = spelled_out(token.typed).lower()
        if token.kind != "name" or word not in UNITS or token.typed == r"\min":
            return None
        is_called = self._tokens[index + 1].text in CLOSERS
        return None if is_called and (word == "min" or token.typed == "H") else word

    def _quantity(self, number: Token) -> Node | None:
        """A number holds on to its unit, as in t/60 s. Not so in 1/2 km, 2^3 m and 5 m^2."""
        if not (self._units and (found := self._unit_at(self._index))):
            return None
        unit, after = found
        before = self._tokens[max(self._index - 3, 0) : self._index - 1]
        is_fraction = len(before) == 2 and before[0].kind == "number" and before[1].text == "/"
        is_power = bool(before) and before[-1].text == "^"
        is_raised = self._tokens[after].text == "^" or self._tokens[after].kind == "superscript"
        if is_fraction or is_power or is_raised or not (amount := float(number.text)) < 1e100:
            return None
        self._index = after
        return Quantity(self._units.number(amount, unit), amount, unit)

    def _atom(self) -> Node:
        token = self._take()
        if token.kind == "number":
            return self._quantity(token) or self._number(token)
        if token.kind == "name":
            return self._named(token)
        if token.text not in (*CLOSERS, "|", "√"):
            raise self._unexpected(token)
        with self._nested(token):
            if token.text == "√":
                return Call("sqrt", (self._atom(),), token.position)
            (inner,), _ = self._enclosed(token, several=False)
        return Call("abs", (inner,), token.position) if token.text == "|" else inner

    def _enclosed(self, opener: Token, *, several: bool) -> tuple[list[Node], list[int]]:
        """What stands before the closing bracket, and the indexes of the commas in it."""
        start = self._index
        if start not in self._brackets:
            outer, self._inside_bars = self._inside_bars, opener.text == "|"
            try:
                self._brackets[start] = *self._list(opener, several=several), self._index
            except InputError as error:
                self._brackets[start] = error
            self._inside_bars = outer
        if isinstance(found := self._brackets[start], InputError):
            raise found
        nodes, commas, self._index = found
        return nodes, commas

    def _list(self, opener: Token, *, several: bool) -> tuple[list[Node], list[int]]:
        nodes, commas = [self._expression()], []
        while several and self._skip(","):
            commas.append(self._index - 1)
            nodes.append(self._expression())
        closer = CLOSERS.get(opener.text, "|")
        if self._next.kind == "end":
            raise self._error(opener, f"This '{opener.text}' is never closed; add a '{closer}'.")
        if not self._skip(closer):
            raise self._unexpected(self._next)
        return nodes, commas

    def _named(self, token: Token) -> Node:
        if token.text not in FUNCTIONS and (name := self._scope.find(token.text)):
            return Name(name)
        if found := self._unit_at(self._index - 1):
            if self._units:
                unit, self._index = found
                return Quantity(self._units.number(1, unit), None, unit)
            last = self._tokens[self._index - 2]
            if last.kind == "number" or "/" in found[0].symbol:
                symbol = found[0].symbol
                error = self._error(token, needs_units(f"{quoted(symbol)} is not known here. It"))
                error.unknown_name = token.typed if could_be_own(symbol) else None
                raise error
        if (function := token.text.replace("_", "")) in FUNCTIONS:
            return self._call(token, function)
        if token.typed == "H" and self._next.text in CLOSERS:
            return self._call(token, "step")
        name = spelled_out(token.typed)
        error = self._error(
            token, f"{quoted(name)} is not known here. {self._scope.hint(token.text)}"
        )
        error.unknown_name = name if could_be_own(name) else None
        raise error

    def _call(self, token: Token, name: str) -> Node:
        exponent = self._exponent()  # sin²(x)
        if exponent and not isinstance(exponent[0], Number):
            raise self._error(token, f"Put this power after the bracket: {name}(…)^n.")
        with self._nested(token):
            arguments, commas = self._arguments(token)
        if name == "heaviside" and len(arguments) == 1:
            name = "step"
        self._after_a_condition |= FUNCTIONS[name].is_condition
        self._check_count(token, name, len(arguments), commas)
        call = Call(name, tuple(arguments), token.position)
        return call if exponent is None else Call("pow", (call, exponent[0]), exponent[1])

    def _arguments(self, function: Token) -> tuple[list[Node], list[int]]:
        if self._next.text not in CLOSERS:
            example = f"{function.text}({self._scope.variable or '…'})"
            raise self._error(function, f"{function.text} needs brackets: {example}.")
        return self._enclosed(self._take(), several=True)

    def _check_count(self, token: Token, name: str, count: int, commas: list[int]) -> None:
        wanted, more = FUNCTIONS[name].arguments, name in ANY_NUMBER_OF_ARGUMENTS
        decimals = [index for index in commas if self._is_between_digits(index)]
        if count < wanted or (count > wanted and not more):
            takes = f"{wanted}{' or more' * more} argument{'s' * (wanted > 1)}"
            hint = f" {_DECIMAL_POINT}" if decimals and count > wanted else ""
            raise self._error(token, f"{name} takes {takes}, not {count}.{hint}")
        for index in decimals:
            whole, comma, part = self._tokens[index - 1 : index + 2]
            # max(0,1 - w) is sound: with a decimal mark it would lack an argument.
            if (
                count > wanted
                or (part.typed[0] == "0" and part.typed[1:2].isdigit())
                or (name == "heaviside" and whole.typed == "0")
            ):
                self.doubts[comma.position] = (
                    f"the comma in {whole.typed},{part.typed} separates two arguments of {name}. "
                    f"If it is a decimal mark, write {whole.typed}.{part.typed}; if not, put a "
                    "space after it."
                )

    def _is_between_digits(self, index: int) -> bool:
        whole, comma, part = self._tokens[index - 1 : index + 2]
        return (
            whole.typed.isdecimal()
            and part.kind == "number"
            and "." not in part.text
            and whole.position + len(whole.typed) == comma.position == part.position - 1
        )
