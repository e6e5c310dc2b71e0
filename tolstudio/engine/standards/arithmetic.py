"""Sums typed into a cell, such as =0.25+0.125. They are parsed as formulas, and never run as Python."""

import re
from decimal import Context, Decimal, DecimalException

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.formula.syntax import FormulaError, Tree, parse
from tolstudio.engine.numbers import LARGEST
from tolstudio.engine.standards.notation import decimal_text

# In decimal arithmetic, 100.3 − 100.2 is exactly 0.1.
_DECIMAL = Context(prec=40, Emin=-200, Emax=200)
_OPERATIONS = {"+": _DECIMAL.add, "-": _DECIMAL.subtract, "*": _DECIMAL.multiply, "/": _DECIMAL.divide}
_SUM_AND_REST = re.compile(
    r"=(.*?[0-9.)])( ?(?:±.*|[\"″°%]|[a-zA-ZµμΩ]+(?: ?±.*)?|[\"″°] ?±.*)| [a-zA-Z].*)?"
)


def _value(tree: Tree) -> Decimal:
    if tree.kind == "number":
        return _DECIMAL.create_decimal(tree.text)
    if tree.kind not in ("sum", "product"):
        raise FormulaError("only numbers, + − * / and brackets can be used here", tree.span)
    result = Decimal(tree.kind == "product")
    for sign, operand in zip(tree.text, tree.operands, strict=True):
        result = _OPERATIONS[sign](result, _value(operand))
    return result


def worked_out(text: str) -> str:
    """A text that starts with =, with its sum replaced by the result. A unit or a tolerance may follow."""
    if "+-" in text.replace(" ", ""):
        raise InputError(f"{quoted(text)} has “+-”: write ± for a tolerance, or - to subtract")
    match = _SUM_AND_REST.fullmatch(text)
    formula, rest = (match[1], match[2] or "") if match else (text[1:], "")
    try:
        value = float(_value(parse(formula.replace(",", "."))))
    except FormulaError as error:
        raise InputError(f"{quoted(text)}: {error}") from None
    except DecimalException:
        raise InputError(f"{quoted(text)} divides by zero, or is too large") from None
    if abs(value) > LARGEST:
        raise InputError(f"{quoted(text)} is too large")
    return decimal_text(value) + rest
