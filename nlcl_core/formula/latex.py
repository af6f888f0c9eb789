"""What LaTeX adds to the grammar: fractions, roots, indicators, cases and bare arguments."""

from dataclasses import replace

from nlcl_core.formula.parser import Parser
from nlcl_core.formula.tokens import CLOSERS, Token
from nlcl_core.formula.tree import COMPARISON, PRODUCT, SUM, Call, Chain, Name, Node, Number
from nlcl_core.formula.vocabulary import FUNCTIONS


class LatexParser(Parser):
    _FACTOR_STARTS = (*Parser._FACTOR_STARTS, "frac", "cases")

    def _atom(self) -> Node:
        token = self._next
        if token.kind == "indicator":
            read = self._indicator
        elif token.kind == "sign" and token.text == "frac":
            read = self._fraction
        elif token.kind == "sign" and token.text == "cases":
            read = self._cases
        elif token.typed == r"\sqrt" and self._tokens[self._index + 1].text == "[":
            read = self._root
        else:
            return super()._atom()
        with self._nested(self._take()):
            return read(token)

    def _fraction(self, token: Token) -> Node:
        return _quotient(self._part(), self._part(), token)

    def _part(self) -> Node:
        r"""One argument of a command: \frac12 is a half."""
        token = self._next
        if token.kind != "number" or not token.text[:2].isdecimal() or len(token.text) == 1:
            return self._atom()
        self._tokens[self._index] = replace(token, text=token.text[1:])
        return Number(float(token.text[0]))

    def _root(self, token: Token) -> Node:
        degree, inner = self._atom(), self._atom()
        if degree == Number(3):
            return Call("cbrt", (inner,), token.position)
        return Call("pow", (inner, _quotient(Number(1), degree, token)), token.position)

    def _indicator(self, token: Token) -> Node:
        r"""\chi_{[a, b]}(x), or 1_{x > 0}."""
        self._after_a_condition = True
        start, braced = self._index, self._skip("{")
        opener = self._take()
        if opener.text in ("[", "("):
            low = self._expression()
            if self._skip(","):
                high, closer = self._expression(), self._take()
                if closer.text not in ("]", ")") or (braced and not self._skip("}")):
                    raise self._error(opener, "This interval is never closed.")
                inside = self._atom() if self._next.text == "(" else self._variable(token)
                signs = ("<=" if end.text in "[]" else "<" for end in (opener, closer))
                links = zip(signs, (inside, high), (token.position,) * 2, strict=True)
                return Chain(COMPARISON, low, tuple(links))
        self._index = start
        condition = self._atom()
        following = [token.text for token in self._tokens[self._index : self._index + 3]]
        self._index += 3 * (following == ["(", self._scope.variable, ")"])
        return Call("ind", (condition,), token.position)

    def _variable(self, token: Token) -> Node:
        if self._scope.variable is None:
            raise self._error(token, "This indicator needs an argument in brackets.")
        return Name(self._scope.variable)

    def _cases(self, token: Token) -> Node:
        """The first case that holds, and 0 where none does."""
        if self._skip("end of cases"):
            return Number(0)
        value = self._chain(SUM)
        self._skip(",")
        if not self._skip("and"):
            raise self._error(self._next, "A case needs its value, then &, then its condition.")
        condition = None if self._skip("else") else self._expression()
        self._skip(",")
        if not self._skip("next case") and self._next.text != "end of cases":
            raise self._error(token, r"These cases need \\ between them, and \end{cases}.")
        with self._nested(token):
            others = self._cases(token)
        return Call("if", (condition, value, others), token.position) if condition else value

    def _arguments(self, function: Token) -> tuple[list[Node], list[int]]:
        r"""\sin 2\pi x takes all the plain factors that follow it."""
        if self._next.text in CLOSERS or not function.typed.startswith("\\"):
            return super()._arguments(function)
        first, links = self._signed(), []
        while (token := self._next).kind == "name" and token.text not in FUNCTIONS:
            links.append(("*", self._signed(), token.position))
        if token.text in ("/", *CLOSERS):
            raise self._error(function, f"Show with brackets what {function.text} applies to.")
        return [Chain(PRODUCT, first, tuple(links)) if links else first], []


def _quotient(above: Node, below: Node, token: Token) -> Node:
    return Chain(PRODUCT, above, (("/", below, token.position),))
