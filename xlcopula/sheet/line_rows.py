"""A book as it stands on a sheet: a row per line, in any order, with spare rows among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from xlcopula.core.errors import InputError
from xlcopula.core.family import NON_NEGATIVE
from xlcopula.core.limits import MAX_RISKS, within_limit
from xlcopula.core.probability import Array
from xlcopula.sheet import readers
from xlcopula.sheet.line_names import Numbering
from xlcopula.sheet.registry import Argument

Positions = tuple[int | None, ...]

PREMIUM = Argument(
    "premium",
    readers.vector(NON_NEGATIVE),
    "Each line's premium volume, as a row or a column. A blank is 0.",
    may_be_blank=True,
)


def amounts(**ranges: Array) -> list[Array]:
    """Ranges of one length with 0 for blanks; a lone blank stands for a range of them."""
    given = {name: cells for name, cells in ranges.items() if not _is_omitted(cells)} or ranges
    readers.same_length(**given)
    length = len(next(iter(given.values())))
    return [
        np.where(np.isnan(cells), 0.0, cells) if name in given else np.zeros(length)
        for name, cells in ranges.items()
    ]


def _is_omitted(cells: Array) -> bool:
    return len(cells) == 1 and bool(np.isnan(cells[0]))


@dataclass(frozen=True)
class Rows:
    """Which of a range's rows hold a line, and which line each of those holds."""

    numbering: Numbering
    #: The argument whose length every other range must have, and that length.
    leader: str
    length: int
    used: np.ndarray
    positions: np.ndarray

    @classmethod
    def read(
        cls, numbering: Numbering, lines: Positions | None, **volumes: Array
    ) -> tuple[Self, list[Array]]:
        """The rows, and each range of volumes without its spare rows."""
        filled = amounts(**volumes)
        leader, length = next(iter(volumes)), len(filled[0])
        if lines is not None and all(map(_is_omitted, volumes.values())):
            length = len(lines)
            filled = [np.zeros(length)] * len(filled)
        noun, count = numbering.noun, len(numbering.lines)
        if lines is None:
            used = positions = np.arange(min(length, count))
        else:
            readers.same_length(**{leader: filled[0]}, lines=lines)
            used = np.array([row for row, line in enumerate(lines) if line is not None])
            positions = np.array([line for line in lines if line is not None])
        if len(used) < length:
            stray = np.any(filled, axis=0)
            stray[used] = False
            if stray.any():
                row = stray.argmax() + 1
                if lines is None:
                    reason = f"row {row} has a volume, but {numbering.table} has {count} {noun}s"
                    raise InputError(reason, leader)
                reason = f"cell {row} is blank, but its row has a volume; name its {noun}"
                raise InputError(reason, "lines")
            filled = [each[used] for each in filled]
        return cls(numbering, leader, length, used, positions), filled

    def overridden(self, standard: Array, name: str, override: Array | None) -> Array:
        """A value per line: the override's, or where that is blank the table's."""
        if override is None:
            return standard[self.positions]
        readers.same_length(**{self.leader: range(self.length), name: override})
        given = override[self.used]
        return np.where(np.isnan(given), standard[self.positions], given)

    def among(self, matrix: Array) -> Array:
        """These lines' part of a matrix in the table's order."""
        return matrix.take(self.positions, 0).take(self.positions, 1)

    def table(
        self, columns: dict[str, tuple[Array, float | None]]
    ) -> list[Sequence[float | str | None]]:
        """A header, a row beside each row of the input, and a total.

        A column is its values per line and its total. A spare row stays, empty, so that the
        table's size and alignment never depend on what is typed.
        """
        within_limit(self.length, MAX_RISKS, "rows")
        body: list[Sequence[float | str | None]] = [[None] * (len(columns) + 1)] * self.length
        for at, (row, position) in enumerate(zip(self.used, self.positions, strict=True)):
            name = self.numbering.lines[position].value
            body[row] = [name, *(values[at] for values, _ in columns.values())]
        totals = ["total", *(total for _, total in columns.values())]
        return [[self.numbering.noun, *columns], *body, totals]
