"""The layout of a fit table, and of a comparison of families."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from xlcopula.core.errors import InputError
from xlcopula.core.fitting.criteria import Criteria, StandardErrors

Family = TypeVar("Family")
Row = list[float | str | None]

_CELL_LENGTH = 255


def fit_table(
    spec: str,
    parameters: dict[str, float],
    errors: StandardErrors,
    criteria: Criteria,
    note: str = "",
) -> list[Row]:
    """Label, value, standard error. Anything unusual is said beside the spec."""
    measures = {"loglik": criteria.loglik, "aic": criteria.aic, "bic": criteria.bic}
    rows: list[Row] = [["spec", spec, _short("; ".join(filter(None, (note, errors.note))))]]
    rows += [[name, value, errors.of.get(name)] for name, value in parameters.items()]
    rows += [
        [name, value if math.isfinite(value) else None, None] for name, value in measures.items()
    ]
    return [*rows, ["n", criteria.rows, None]]


def comparison(
    header: Row, families: Sequence[Family], assess: Callable[[Family], tuple[Criteria, Row]]
) -> list[Row]:
    """Best AIC first. A family that cannot be fitted comes last, with the reason by its name."""
    fitted: list[tuple[Criteria, Row]] = []
    refused: list[Row] = []
    for family in families:
        try:
            fitted.append(assess(family))
        except InputError as error:
            refused.append([str(family), _short(error.reason)])
        except ArithmeticError:
            refused.append([str(family), "the data are too extreme to fit this family to"])
    # Two names for one model, as lomax and gpd can be, keep their order whatever the rounding.
    best = min((criteria.aic for criteria, _ in fitted), default=0.0)
    fitted.sort(key=lambda each: round(each[0].aic - best, 5))
    rows = [header, *(row for _, row in fitted), *refused]
    return [row + [None] * (len(header) - len(row)) for row in rows]


def _short(text: str) -> str:
    return text if len(text) <= _CELL_LENGTH else text[: _CELL_LENGTH - 3] + "..."
