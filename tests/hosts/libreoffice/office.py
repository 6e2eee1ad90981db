"""The real LibreOffice, always on a scratch profile."""

import io
import re

import openpyxl

from tests.hosts.headless.books import parts_of, zipped
from tests.required import missing
from xlcopula.hosts.libreoffice.program import find_program, lacks_python_scripting, run_headless
from xlcopula.hosts.machine import Machine


def required_program():
    program = find_program(Machine())
    if program is None or lacks_python_scripting(program):
        missing("LibreOffice Calc with Python scripting is not installed")
    return program


def recalculated(program, profile, folder, books):
    """Each workbook as LibreOffice saves it after opening it, all in one run."""
    paths = [folder / f"{name}.xlsx" for name in books]
    for path, content in zip(paths, books.values(), strict=True):
        path.write_bytes(content)
    options = ["--convert-to", "xlsx", "--outdir", str(folder / "out")]
    run_headless(program, profile, *options, *map(str, paths), seconds=600)
    return {path.stem: (folder / "out" / path.name).read_bytes() for path in paths}


def stored_values(content):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=True)


def computed_cells(content):
    """For each sheet, the addresses that a formula fills."""
    cells = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(content)):
        found = [cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
        areas = [getattr(cell.value, "ref", cell.coordinate) for cell in found]
        cells[sheet.title] = {
            address
            for area in areas
            for row in openpyxl.utils.rows_from_range(area)
            for address in row
        }
    return cells


def without_stored_values(content):
    parts = parts_of(content)
    for number, addresses in enumerate(computed_cells(content).values(), 1):
        name = f"xl/worksheets/sheet{number}.xml"

        def emptied(cell, addresses=addresses):
            if cell[1] not in addresses:
                return cell[0]
            return re.sub(r'<v>[^<]*</v>|<is>.*</is>| t="(s|str|b|e|inlineStr)"', "", cell[0])

        xml = re.sub(r'<c r="(\w+)"[^>]*(?<!/)>.*?</c>', emptied, parts[name].decode(), flags=re.S)
        parts[name] = xml.encode()
    return zipped(parts)
