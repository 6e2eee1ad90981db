"""Excel's one-value functions over arrays, which the engine refuses or cuts to the first value."""

from itertools import product

from xlcopula.hosts.headless.addresses import Cell
from xlcopula.hosts.headless.corrections import CORRECTIONS
from xlcopula.hosts.headless.engine import Engine, address
from xlcopula.hosts.headless.parameters import ELEMENTWISE, VALUE_PLACES
from xlcopula.hosts.headless.values import Grid, Value, as_grid, stretched

EACH = "XC.EACH"


class Elementwise:
    def __init__(self, from_1904: bool) -> None:
        self._from_1904 = from_1904

    def apply(self, function: str, *arguments: Value | Grid) -> Value | Grid:
        """A second engine calls the function once for each element, one call a row."""
        grids = [as_grid(argument) for argument in arguments]
        places = [
            place
            for place in range(len(grids))
            if function in ELEMENTWISE or place in VALUE_PLACES[function]
        ]
        height = max(len(grids[place]) for place in places)
        width = max(len(grids[place][0]) for place in places)
        engine = self._engine(1 + len(grids) * (len(places) < len(grids)))
        ranges = {
            place: _write(engine, 1 + place, grid)
            for place, grid in enumerate(grids)
            if place not in places
        }
        results = []
        for number, (row, column) in enumerate(product(range(height), range(width)), 1):
            inputs = {place: Cell(0, number, 2 + place) for place in places}
            engine.load({at: stretched(grids[place], row, column) for place, at in inputs.items()})
            texts = (ranges.get(place) or inputs[place].a1 for place in range(len(grids)))
            results.append(Cell(0, number, 1))
            engine.set_formula(results[-1], f"INDEX({function}({','.join(texts)}),1,1)")
        engine.evaluate()
        values = [engine.value(cell) for cell in results]
        if len(values) == 1:
            return values[0]
        return [values[start : start + width] for start in range(0, len(values), width)]

    def _engine(self, sheets: int) -> Engine:
        engine = Engine(sheets, self._from_1904)
        for name, correction in CORRECTIONS.items():
            engine.register(name, correction)
        return engine


def _write(engine: Engine, sheet: int, grid: Grid) -> str:
    area = Cell(sheet, 1, 1).area(len(grid), len(grid[0]))
    values = (value for row in grid for value in row)
    engine.load(
        {at: value for at, value in zip(area.cells(), values, strict=True) if value is not None}
    )
    return address(area)
