"""What an add-in gets back from a call: the result, or text that it turns into an error value."""

from collections.abc import Callable

from xlcopula.core.errors import InputError
from xlcopula.sheet import failures
from xlcopula.sheet.results import Value

FAILED = "#VALUE! "


def answer(name: str, call: Callable[[], Value]) -> Value:
    """Never raises, since an exception would reach the cell as a traceback or not at all."""
    try:
        return call()
    except InputError as error:
        reason = str(error)
    except Exception as error:
        reason = f"internal error ({type(error).__name__}: {error})"
    failures.record(name, reason)
    return FAILED + reason
