"""`xlcopula calc`: its arguments. The engine is imported only once the command runs."""

import argparse
import gc
from pathlib import Path

from xlcopula.core.errors import InputError


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "calc",
        help="recalculate a workbook without Excel",
        usage="%(prog)s BOOK [-o OUT] [--set CELL=VALUE]... [--get CELL]... [options]",
        description="Recalculate a workbook without Excel. The workbook itself is never changed. "
        "CELL is Sheet!A1, a range or a defined name.",
        epilog="Exit code: 0 every cell computed; 1 cells hold errors; 2 could not start.",
    )
    option = parser.add_argument
    option("book", nargs="?", type=Path, metavar="BOOK", help="an .xlsx or .xlsm file")
    option(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="save the recalculated workbook; with --scenarios, the results as .csv or .json",
    )
    option(
        "--set",
        action="extend",
        nargs="+",
        default=[],
        dest="settings",
        metavar="CELL=VALUE",
        help="change a cell first",
    )
    option(
        "--get",
        action="extend",
        nargs="+",
        default=[],
        dest="places",
        metavar="CELL",
        help="print a cell (default: the workbook's results)",
    )
    option("--json", action="store_true", help="print JSON, keyed by each --get as typed")
    option(
        "--scenarios",
        type=Path,
        metavar="FILE",
        help="recalculate once for each row of a CSV file whose header names the cells to set",
    )
    option("--encoding", metavar="NAME", help="the scenario file's code page, such as cp1250")
    option("--force", action="store_true", help="replace OUT if it exists")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from xlcopula.cli.calc_scenarios import run_scenario_file
    from xlcopula.cli.calc_workbook import run_workbook

    # A large workbook is millions of lasting objects, which the collector would scan over and over.
    gc.set_threshold(50_000, 20, 100)
    arguments.book = arguments.book or _book_among_cells(arguments)
    if arguments.encoding and not arguments.scenarios:
        raise InputError("--encoding is for the file of --scenarios, and there is none")
    return run_scenario_file(arguments) if arguments.scenarios else run_workbook(arguments)


def _book_among_cells(arguments: argparse.Namespace) -> Path:
    """`--get` and `--set` take several words, and so take a workbook that is named after them."""
    for words in (arguments.places, arguments.settings):
        for word in words[1:]:
            if Path(word).suffix.lower().startswith(".xl"):
                words.remove(word)
                return Path(word)
    raise InputError("calc needs a workbook: xlcopula calc BOOK.xlsx")
