"""Recalculating a workbook with no spreadsheet program.

We read the file ourselves, translate each formula into one that the engine computes as Excel
would, and store the values back into the original file.
"""

from xlcopula.hosts.headless.book import Book
from xlcopula.hosts.headless.diagnosis import Failure
from xlcopula.hosts.headless.values import CellError

__all__ = ["Book", "CellError", "Failure"]
