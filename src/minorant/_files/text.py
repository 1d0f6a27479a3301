"""Text as it was saved, brought to the one form that the parsers read."""

import codecs
import contextlib
import itertools
import re
import unicodedata

from minorant._files.faults import Fault

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Without a mark, the zero bytes among the first four tell.
ZERO_BYTES = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
DECLARED_ENCODING = re.compile(  # CPLEX's first line
    rb"[\\*] ?ENCODING=(iso-8859-\d+|windows-\d+|cp\d+|shift.jis|gb\w+|euc-\w+|big5|koi8-\w)", re.I
)
# From the stand-in for a byte that is not UTF-8. Windows-1252 extends Latin-1's letters.
WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}

# What word processors and web pages put in place of plain characters.
LOOK_ALIKES = {
    **dict.fromkeys("\u00a0\u2000\u2001\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u2060\ufeff", ""),
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
    "\u2212": "-",
}

# Nothing composes across the start of an ASCII character, so text can be cut there.
BLOCK = re.compile(r".{1,262144}[^\x00-\x7f]*", re.DOTALL)
LONG_RUN = re.compile(r"[^\x00-\x7f](?<![^\x00-\x7f]{2})[^\x00-\x7f]{63,}")


def normalise(data: bytes) -> bytes:
    """UTF-8 without a byte-order mark or a zero byte, its lines ended by LF."""
    if not data.isascii() or b"\0" in data[:4]:
        text = decode(data)
        for look_alike, plain in LOOK_ALIKES.items():
            text = text.replace(look_alike, plain)
        data = composed(text).encode("utf-8", "replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\0\x1a")  # padding, and the end-of-file mark of DOS
    if (zero := data.find(b"\0")) >= 0:
        raise Fault(line_at(data, zero), "there is a zero byte: this is not a text file")
    return data


def composed(text: str) -> str:
    """In the form NFC, as é has two spellings. Ctrl-C is heard between the blocks."""
    blocks = (LONG_RUN.sub(with_accents_sorted, block[0]) for block in BLOCK.finditer(text))
    return "".join(unicodedata.normalize("NFC", block) for block in blocks)


def with_accents_sorted(run: re.Match[str]) -> str:
    """The form NFD. Python's own sort of a letter's accents takes quadratic time."""
    rank = unicodedata.combining
    parts = (part for character in run[0] for part in unicodedata.normalize("NFD", character))
    groups = itertools.groupby(parts, key=lambda part: rank(part) > 0)
    return "".join("".join(sorted(group, key=rank)) for _, group in groups)


def line_at(text: bytes, position: int) -> int:
    return text.count(b"\n", 0, position) + 1


def decode(data: bytes) -> str:
    if wide := wide_encoding(data):
        try:
            return data.decode(wide)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(wide).count("\n") + 1
            raise Fault(line, f"the {wide.upper()} text is damaged: {error.reason}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if declared := DECLARED_ENCODING.match(data):
        with contextlib.suppress(UnicodeDecodeError, LookupError):
            return data.decode(declared[1].decode())
    # Byte by byte, so that one stray byte in a comment does not garble the UTF-8 names.
    return data.decode("utf-8", "surrogateescape").translate(WINDOWS_1252)


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])
    return next((encoding for where, encoding in ZERO_BYTES.items() if where == zeros), None)
