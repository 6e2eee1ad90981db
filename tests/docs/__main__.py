"""`python -m tests.docs` writes the generated pages again."""

from tests.docs.pages import DOCS, GENERATED

for name, page in GENERATED.items():
    (DOCS / name).write_text(page(), encoding="utf-8", newline="\n")
