"""`xlcopula calc` for one recalculation."""

import argparse
import json
from collections.abc import Callable, Iterator

from xlcopula.cli.calc_setup import CELLS_FAILED, check_output, open_book, print_problems
from xlcopula.cli.printing import aligned, exact, printable, rounded
from xlcopula.hosts.files import write_whole
from xlcopula.hosts.headless import Book
from xlcopula.hosts.headless.summary import Result, label_of, results
from xlcopula.hosts.headless.values import Grid, Value, from_serial

_RESULTS_SHOWN = 40
_ROWS_SHOWN = 14
_COLUMNS_SHOWN = 8
_WIDEST_ALIGNED = 40


def run_workbook(arguments: argparse.Namespace) -> int:
    # Excel refuses a workbook whose extension hides its macros, or promises some.
    suffix = arguments.book.suffix.lower()
    check_output(
        arguments, (suffix,) if suffix in (".xlsx", ".xlsm") else (suffix, ".xlsx", ".xlsm")
    )
    book = open_book(arguments)
    failures = book.recalculate()
    if arguments.output:
        write_whole(arguments.output, book.to_bytes(), overwrite=arguments.force)
    if arguments.json:
        places = arguments.places or [result.place for result in results(book)]
        print(json.dumps({place: book.get(place) for place in places}))
    else:
        for line in _values(book, arguments.places) if arguments.places else _summary(book):
            print(printable(line))
    print_problems(failures)
    return CELLS_FAILED if failures else 0


def _values(book: Book, places: list[str]) -> Iterator[str]:
    for place in places:
        value = book.get(place)
        if isinstance(value, list):
            yield f"{place} ="
            yield from _block(value, exact)
        else:
            yield f"{place} = {exact(value)}".rstrip()


def _summary(book: Book) -> Iterator[str]:
    """Single values first, since they are the headline figures, then the tables."""
    found = sorted(results(book), key=lambda result: result.area.size > 1)
    if not found:
        yield "The workbook has no formulas."
    singles = {
        f"{result.place} = {_single(book, result)}": label_of(book, result)
        for result in found[:_RESULTS_SHOWN]
        if result.area.size == 1
    }
    width = max((len(line) for line in singles if len(line) <= _WIDEST_ALIGNED), default=0)
    for line, label in singles.items():
        yield f"{line:<{width}}   {label}".rstrip()
    for result in found[len(singles) : _RESULTS_SHOWN]:
        yield from _table(book, result)
    if len(found) > _RESULTS_SHOWN:
        yield f"... and {len(found) - _RESULTS_SHOWN:,} more; --get shows any, and --json all"


def _single(book: Book, result: Result) -> str:
    [[value]] = book.grid(result.area)
    if type(value) is float and result.area.corner in book.contents.date_cells:
        return str(from_serial(value, book.contents.from_1904)).removesuffix(" 00:00:00")
    return rounded(value)


def _table(book: Book, result: Result) -> Iterator[str]:
    grid = book.grid(result.area)
    rows = [row for row in grid if any(value not in (None, "") for value in row)]
    yield ""
    yield f"{result.place} =   {label_of(book, result)}".rstrip()
    yield from _block([row[:_COLUMNS_SHOWN] for row in rows[:_ROWS_SHOWN]], rounded)
    if len(rows) > _ROWS_SHOWN or result.area.width > _COLUMNS_SHOWN:
        yield f"  ... {result.area.height:,} × {result.area.width:,} cells; --get shows them all"


def _block(grid: Grid, spell: Callable[[Value], str]) -> Iterator[str]:
    return (f"  {line}".rstrip() for line in aligned([list(map(spell, row)) for row in grid]))
