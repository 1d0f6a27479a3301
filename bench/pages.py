"""Putting measured tables into the manual's pages."""

import re
import sys
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def replace_tables(page, tables):
    """Each goes below the comment that holds its name."""
    text = page.read_text(encoding="utf-8")
    for name, table in tables.items():
        text, found = re.subn(rf"(<!-- {name} -->\n\n)(\|.*\n)*", rf"\g<1>{table}", text)
        if found != 1:
            sys.exit(f"{page} must hold the marker <!-- {name} --> once")
    page.write_text(text, encoding="utf-8")
