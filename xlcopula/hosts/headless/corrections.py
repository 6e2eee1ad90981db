"""Functions that stand in where the engine differs from Excel."""

from collections.abc import Callable

from xlcopula.hosts.headless.values import Grid, Value, as_text

AS_TEXT, AS_COMPARED, BLANK = "XC.TEXT", "XC.ROUNDED", "XC.BLANK"


def _as_text(value: Value | Grid) -> Value | Grid:
    """Excel joins a number to text with 15 digits; the engine uses 17."""
    if isinstance(value, list):
        return [[_number_as_text(each) for each in row] for row in value]
    return _number_as_text(value)


def _number_as_text(value: Value) -> Value:
    return as_text(value) if type(value) is float else value


def _as_compared(value: Value) -> Value:
    """Excel compares 15 digits, so that 0.1 + 0.2 = 0.3."""
    return float(f"{value:.15g}") if type(value) is float and abs(value) < 1e308 else value


CORRECTIONS: dict[str, Callable[..., Value | Grid]] = {
    AS_TEXT: _as_text,
    AS_COMPARED: _as_compared,
    BLANK: lambda: None,
}
