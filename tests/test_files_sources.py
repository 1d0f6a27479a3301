"""Sources, encodings, compression, limits and damage: what both formats share."""

import bz2
import gzip
import io
import itertools
import lzma
import random
import re
import signal
import subprocess
import sys
import tracemalloc
import unicodedata

import pytest
from file_cases import MPS, TEXTS, assert_same, blend, mutated, read, read_or_refuse

import minorant
from minorant._files import limits, parsers
from minorant._files.text import composed

KEYWORDS = "(?i)name|objsense|max\\w*|rows|columns|ranges|bounds|end\\w*|subject to|up|mi |lo|inf"
SAVED_AS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE, no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Latin-1": lambda text: text.encode("latin-1"),
    "a stray byte": lambda text: text.encode().replace(b"comment", b"\xe9"),
    "a combining accent": lambda text: text.replace("é", "e\u0301", 1),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "DOS end mark": lambda text: text + "\x1a",
    "tabs": lambda text: re.sub(" +", "\t", text),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "minus signs": lambda text: text.replace("-", "\u2212"),
    "other case": lambda text: re.sub(KEYWORDS, lambda word: word[0].swapcase(), text),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\t\n\n"),
    "no last newline": str.rstrip,
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.fixture(params=TEXTS)
def text(request):
    return TEXTS[request.param]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them(text, form):
    content = SAVED_AS[form](text.replace("need", "café"))
    assert_same(read(content), blend(row_names=["cap", "café", "mix"]))


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_line_numbers_do_not_depend_on_line_ends(end):
    with pytest.raises(ValueError, match="line 14"):
        read(MPS.replace("0.25", "?").replace("\n", end))


def test_a_declared_encoding_is_used():
    content = "\\ENCODING=ISO-8859-7\nmin λ\nst\nend".encode("iso-8859-7")
    assert read(content).col_names == ("λ",)


def test_a_character_is_not_taken_for_a_comment():
    with pytest.raises(ValueError, match=r"line 1: the backslash .* save as UTF-8"):
        read("min x + 能 + y\nst\nend".encode("shift_jis"))


def test_every_kind_of_source(text, tmp_path, monkeypatch):
    path = tmp_path / "the ending says nothing.txt"
    path.write_text(text)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    with path.open() as text_file, path.open("rb") as binary_file:
        for source in (path, str(path), "-", text_file, binary_file, io.StringIO("\ufeff" + text)):
            assert_same(minorant.read(source), blend())
        assert not text_file.closed


def test_bad_sources(tmp_path):
    with pytest.raises(FileNotFoundError):
        minorant.read(tmp_path / "missing.mps")
    with pytest.raises(TypeError, match="path is 3"):
        minorant.read(3)
    path = tmp_path / "notes.mps"
    path.write_text("\n\n<html>\x1b")
    with pytest.raises(ValueError, match=r"notes\.mps, line 3: expected NAME .* '<html>\\x1b'"):
        minorant.read(path)


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (b"", "line 1: the file is empty"),
        (b"NAME\nROWS\n\0\n", "line 3: there is a zero byte"),
        (b"PK\x03\x04", "line 1: this is a zip archive"),
        ("NAME\nROWS".encode("utf-16")[:-1], "line 2: the UTF-16-.E text is damaged"),
    ],
)
def test_files_that_are_not_text(content, error):
    with pytest.raises(ValueError, match=error):
        read(content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_a_file_cut_off_anywhere_is_refused(text, pack):
    data = pack(text.rstrip().encode())
    for length in range(len(data)):
        with pytest.raises(ValueError, match=r"line \d+"):
            read(data[:length])


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_mutated_files_are_read_or_refused(text, pack):
    rng = random.Random(1)
    plain = pack is bytes
    data = gzip.compress(text.encode(), mtime=0) if pack is gzip.compress else pack(text.encode())
    outcomes = [read_or_refuse(mutated(data, rng)) for _ in range(500 if plain else 100)]
    assert not all(outcomes)
    assert any(outcomes) or not plain


@pytest.mark.parametrize(
    ("limit", "value", "error"),
    [
        ("TEXT_BYTES", 100, "text is longer than the limit of 100 bytes"),
        ("NAME_BYTES", 3, "name is longer than the limit of 3 bytes"),
        ("DIMENSION", 2, "limit of 2 (rows|columns)"),
    ],
)
def test_limits(text, monkeypatch, limit, value, error):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(ValueError, match=error):
        read(text)


def test_an_endless_line_is_refused(monkeypatch):
    class Endless:
        def read(self, size):
            return b"x" * size

    monkeypatch.setattr(limits, "LINE_BYTES", 3_000_000)
    with pytest.raises(ValueError, match="line 1: the line is longer than the limit of 3,000,000"):
        minorant.read(Endless())


@pytest.mark.parametrize(
    ("expansion", "error"), [(300, "expands more than the limit"), (10**6, "text is longer")]
)
def test_oversized_compressed_text_is_refused_without_being_kept(monkeypatch, expansion, error):
    data = gzip.compress(b"* comment\n" * 10**6) * 5
    read(MPS)  # so that the imports are not counted
    monkeypatch.setattr(limits, "TRUSTED_BYTES", 10**6)
    monkeypatch.setattr(limits, "TEXT_BYTES", 40 * 10**6)
    monkeypatch.setattr(limits, "EXPANSION", expansion)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=error):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_text_beyond_the_trusted_size_is_read(text, monkeypatch):
    monkeypatch.setattr(limits, "TRUSTED_BYTES", 10)
    assert_same(read(gzip.compress(text.encode())), blend())


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.parametrize(
    ("parse", "start", "line"),
    [(parsers.parse_mps, b"ROWS\n N c\nCOLUMNS\n", b" x c 1\n"), (parsers.parse_lp, b"min", b"+x")],
)
def test_a_signal_stops_the_parser(parse, start, line):
    unfinished = start + line * 3_000_000
    handled = 0

    def interrupt(*_):
        nonlocal handled
        handled += 1
        if handled == 3:  # signals that wait for the parser to return count as one
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
            parse(unfinished)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def test_importing_minorant_loads_no_parser():
    """The baseline is scipy.linalg, whose older versions load scipy.sparse themselves."""
    heavy = {"scipy.sparse", "minorant._files.parsers", "minorant._files.streams"}
    code = "import sys, scipy.linalg; before = set(sys.modules); import minorant; "
    code += "print(*set(sys.modules) - before)"
    added = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "minorant" in added
    assert not heavy & set(added)


def test_colour_codes_from_a_terminal_are_pointed_out():
    with pytest.warns(UserWarning, match=r"line 2: a terminal's colour code.*1 more"):
        read(b"Maximize\n \x1b[32mobj: x\x1b[0m\nSubject To\n x <= 1\nEnd\n")


@pytest.mark.parametrize("accents", ["\u0301\u0323", "\u0f73\u0f72", "\u0344\u0323"])
def test_python_is_given_no_long_run_of_accents_to_sort(accents, monkeypatch):
    """That takes it quadratic time, in which it hears neither Ctrl-C nor an alarm."""

    def normalize(form, part):
        decomposed = "".join(original("NFD", character) for character in part)
        ranks = list(map(unicodedata.combining, decomposed))
        assert sum(left > right > 0 for left, right in itertools.pairwise(ranks)) < 100
        return original(form, part)

    original = unicodedata.normalize
    monkeypatch.setattr(unicodedata, "normalize", normalize)
    assert_same(read(f"* a{accents * 25_000}\n{MPS}"), read(MPS))


def test_accents_are_composed_as_python_does_it():
    rng, letters = random.Random(0), "\u0301\u0323\u0344\u0f73\u0f72é\u1100\u1161\u11a8\u212b"
    for _ in range(200):
        sample = "".join(rng.choices(f"ae{letters * rng.choice([1, 30])}", k=300))
        assert composed(sample) == unicodedata.normalize("NFC", sample)
    for start in "", "a":  # one of them has an accent just past the end of a block
        assert composed(start + "e\u0301" * 200_000) == start + "é" * 200_000


def test_a_long_name_is_not_given_to_many_columns():
    """Else a small file could ask for any amount of memory."""
    saved = io.StringIO()
    minorant.Problem([1, 1], col_names=["x" * 1000, "other"]).write(saved, format="mps")
    names = read(saved.getvalue().replace("other", "other%long1")).col_names
    assert names == ("x" * 1000, "other%long1")
