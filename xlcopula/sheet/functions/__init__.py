"""The worksheet functions. Every module here is loaded, and enters its functions in the table."""

import importlib
import pkgutil

from xlcopula.sheet.registry import FUNCTIONS

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

__all__ = ["FUNCTIONS"]
