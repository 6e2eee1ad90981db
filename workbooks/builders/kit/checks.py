"""The formulas behind the status cell. Each gives "OK", or says what is wrong."""

import re
from dataclasses import dataclass

from workbooks.builders.kit.areas import Area
from workbooks.builders.kit.contents import Input
from xlcopula.sheet.functions import FUNCTIONS

NO_ANSWER = "n/a"

_TOKEN = re.compile(r'"[^"]*"|\'[^\']*\'|([\w.]*)\(|(\))')
#: Excel's limit on a piece of text inside a formula.
_LONGEST_TEXT = 255


@dataclass(frozen=True)
class Check:
    subject: str
    #: Formulas: whether the check fails, and why.
    fails: str
    reason: str
    #: The main results stand all the same.
    is_caution: bool = False
    #: It explains a formula's failure, where the others test a rule of the template's own.
    is_of_formula: bool = False


def quoted(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        raise ValueError(f"too long for a formula: {text}")
    return '"' + text.replace('"', '""') + '"'


def add_in_calls(formula: str) -> list[str]:
    """The formula's calls of our functions, inner ones first."""
    calls, opened = [], []
    for token in _TOKEN.finditer(formula):
        if token[1] is not None:
            opened.append(token)
        elif token[2] and (start := opened.pop())[1] in FUNCTIONS:
            calls.append(formula[start.start() : token.end()])
    return list(dict.fromkeys(calls))


ADD_IN = Check(
    "The add-in",
    "ISERROR(COPULA_VERSION())",
    quoted("it is not loaded; run xlcopula install, or recalculate with xlcopula calc"),
)


def of_input(subject: str, area: Area, content: Input) -> Check:
    """Names the row of the first cell that holds an error, is missing or breaks its rule."""
    cells = area.address
    blank = f'({cells}="")'
    holds = None if content.lenient else content.rule.holds(cells)
    if holds:
        wrong = f"(1-{holds})*(1-{blank})" if content.optional else f"1-{holds}"
        need = f"must be {content.rule}{', or blank' if content.optional else ''}"
    else:
        wrong = f"0*{blank}" if content.optional else f"1*{blank}"
        need = "holds an error value" if content.optional else "is blank or holds an error value"
    wrong = f"IFERROR({wrong},1)"
    if area.rows == 1:
        reason = quoted(f"{'it' if area.columns == 1 else 'a cell'} {need}")
    else:
        reason = f'"row "&MIN(IF({wrong}>0,ROW({cells}),9999999))&{quoted(f" {need}")}'
    only_errors = content.optional and not holds
    return Check(subject, _holds_error(area) if only_errors else f"SUM({wrong})>0", reason)


def of_formula(subject: str, area: Area, formula: str, may_fail: bool) -> Check:
    """COPULA_ERRORS starts with the latest failure of any cell, so the call is made again first."""
    reason = quoted("its formula gives an error value")
    calls = add_in_calls(formula)
    for call in reversed(calls):
        # The whole formula, since an IF in it may pass a call by. But an inner call's reason
        # would be overwritten by that of the call around it.
        is_inner = any(call in other and call != other for other in calls)
        again = call if is_inner else formula.removeprefix("=")
        reason = f"IF(OR(ISERROR({call})),COPULA_ERRORS(OR(ISERROR({again}))),{reason})"
    if may_fail:
        fails = f'COUNTIF({area.address},"{NO_ANSWER}")>0'
        return Check(f"{subject} has no figure", fails, reason, is_caution=True, is_of_formula=True)
    return Check(subject, _holds_error(area), reason, is_of_formula=True)


def or_no_answer(formula: str) -> str:
    return f'=IFERROR({formula.removeprefix("=")},"{NO_ANSWER}")'


def _holds_error(area: Area) -> str:
    return f"ISERROR(SUM({area.address}))"
