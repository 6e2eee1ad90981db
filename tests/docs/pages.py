"""The generated pages of the manual."""

from pathlib import Path

from tests.docs import reference_page, validation_page

DOCS = Path(__file__).parents[2] / "docs"
GENERATED = {"functions.md": reference_page.page, "validation.md": validation_page.page}
