"""A formula typeset as MathML. Only checked names and numbers reach it, never free text."""

from nlcl_core.formula.tree import (
    COMPARISON,
    PRODUCT,
    SUM,
    Call,
    Chain,
    Name,
    Node,
    Number,
    Quantity,
)
from nlcl_core.formula.vocabulary import GREEK, SYMBOLS

_SIGNS = {"-": "−", "<": "&lt;", "<=": "≤", ">": "&gt;", ">=": "≥", "==": "=", "!=": "≠"}
_LETTERS = {name: letter for letter, name in GREEK.items()} | SYMBOLS
_THIN_SPACE = '<mspace width="0.12em"></mspace>'


def to_mathml(node: Node) -> str:
    match node:
        case Quantity(amount=amount, unit=unit):
            symbol = f'<mi mathvariant="normal">{unit.symbol}</mi>'
            if amount is None:
                return symbol
            return _row(f"{to_mathml(Number(amount))}{_THIN_SPACE}{symbol}")
        case Number(value):
            mantissa, _, exponent = repr(value).removesuffix(".0").partition("e")
            if not exponent:
                return f"<mn>{mantissa}</mn>"
            power = f"<msup><mn>10</mn><mn>{str(int(exponent)).replace('-', '−')}</mn></msup>"
            return _row(f"<mn>{mantissa}</mn><mo>×</mo>{power}")
        case Name(name):
            stem, _, index = name.partition("_")
            letter = f"<mi>{_LETTERS.get(stem, stem)}</mi>"
            return f"<msub>{letter}<mi>{index}</mi></msub>" if index else letter
        case Call():
            return _call(node)
        case Chain(level, first, links):
            if level == PRODUCT:
                return _product(node)
            parts = [_operand(first, level, leading=True)]
            for operator, operand, _ in links:
                parts += [f"<mo>{_SIGNS.get(operator, operator)}</mo>", _operand(operand, level)]
            return _row("".join(parts))


def _row(content: str) -> str:
    return f"<mrow>{content}</mrow>"


def _fenced(content: str, left: str = "(", right: str = ")") -> str:
    stretchy = "true" if "<mfrac>" in content else "false"
    opening, closing = (
        f'<mo stretchy="{stretchy}" lspace="0" rspace="0">{fence}</mo>' for fence in (left, right)
    )
    return _row(opening + content + closing)


def _operand(node: Node, level: int, *, leading: bool = False) -> str:
    """A node inside a chain of the given level, in brackets where the reading needs them."""
    content = to_mathml(node)
    if isinstance(node, Chain) and node.level <= level and node.level != PRODUCT:
        return _fenced(content)
    first = node.first if isinstance(node, Chain) and node.level == PRODUCT else node
    name = first.name if isinstance(first, Call) else ""
    if (name == "negate" and level >= SUM and not leading) or (
        name == "not" and level >= COMPARISON
    ):
        return _fenced(content)
    return content


def _product(chain: Chain) -> str:
    content = _operand(chain.first, PRODUCT, leading=True)
    bare = to_mathml(chain.first)
    for operator, operand, _ in chain.links:
        if operator == "/":
            content = f"<mfrac>{_row(bare)}{to_mathml(operand)}</mfrac>"
        else:
            factor = _operand(operand, PRODUCT)
            start = factor.replace("<mrow>", "").replace("<msup>", "")
            content += "<mo>·</mo>" if start.startswith(("<mn>", "<mfrac>")) else _THIN_SPACE
            content += factor
        bare = content
    return _row(content)


def _call(call: Call) -> str:
    first = call.arguments[0]
    match call.name:
        case "negate":
            return _row(f'<mo form="prefix">−</mo>{_operand(first, SUM)}')
        case "not":
            return _row(f"<mo>not</mo>{_operand(first, COMPARISON)}")
        case "pow":
            base = to_mathml(first)
            simple = base.startswith(("<mi>", "<mn>", "<msub>")) or (
                isinstance(first, Call) and first.name not in ("negate", "not", "pow")
            )
            return f"<msup>{base if simple else _fenced(base)}{to_mathml(call.arguments[1])}</msup>"
        case "sqrt":
            return f"<msqrt>{to_mathml(first)}</msqrt>"
        case "abs":
            return _fenced(to_mathml(first), "|", "|")
    arguments = "<mo>,</mo>".join(to_mathml(argument) for argument in call.arguments)
    return _row(f'<mi class="word">{call.name}</mi>{_fenced(arguments)}')
