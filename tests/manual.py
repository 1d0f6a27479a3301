"""The manual's pages: their code blocks, links and headings."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

_FENCED = re.compile(r"^[ >]*(`{3,}|~{3,})(.*?)\n(.*?)(?:^[ >]*\1$|\Z)", re.M | re.S)
_INDENTED = re.compile(r"(?:\A|^\n|^#.*\n)((?:(?: {4}|\t).*\n)+)", re.M)


class Block(NamedTuple):
    kind: str
    code: str


def prose(text):
    return _FENCED.sub("", text)


def blocks(text):
    """The fenced ones in order, and then any indented ones."""
    fenced = [Block(label.strip(), code) for _, label, code in _FENCED.findall(text)]
    return fenced + [Block("indented", code) for code in _INDENTED.findall(prose(text))]


def links(text):
    """Each local link's path, which is empty within a page, and its anchor."""
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(text))


def anchors(text):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(text), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
