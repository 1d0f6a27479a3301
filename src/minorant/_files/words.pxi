# Pieces of the text, and the numbers among them. The text ends with a zero byte and has no other.

cdef struct Word:
    const char* start
    Py_ssize_t length

cdef enum:
    EXACT_POWER = 22  # the largest power of ten that a double holds exactly
    EXACT_BITS = 53
    SAFE_DIGITS = 19  # these cannot overflow 64 bits
    HUGE_EXPONENT = 100_000

cdef double[EXACT_POWER + 1] POWERS_OF_TEN = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
]


cdef inline bint is_blank(char c) noexcept:
    return c == c' ' or c == c'\t' or c == c'\f' or c == c'\v'


cdef inline bint is_digit(char c) noexcept:
    return c'0' <= c <= c'9'


cdef inline bint ends_line(char c) noexcept:
    return c == c'\n' or c == 0


cdef inline const char* skip_blanks(const char* at) noexcept:
    while is_blank(at[0]):
        at += 1
    return at


cdef inline const char* end_of_line(const char* at) noexcept:
    while not ends_line(at[0]):
        at += 1
    return at


cdef inline Word between(const char* start, const char* end) noexcept:
    return Word(start, end - start)


cdef inline bint same(Word a, Word b) noexcept:
    return a.length == b.length and memcmp(a.start, b.start, a.length) == 0


cdef inline bint spells(Word word, const char* keyword) noexcept:
    """Whether `word` is the lower-case `keyword`, in any case."""
    cdef Py_ssize_t i
    cdef char c
    for i in range(word.length):
        c = word.start[i]
        if (c + 32 if c'A' <= c <= c'Z' else c) != keyword[i]:
            return False
    return keyword[word.length] == 0


cdef inline bint spells_infinity(Word word) noexcept:
    return spells(word, "inf") or spells(word, "infinity")


cdef str decoded(Word word):
    return PyUnicode_DecodeUTF8(word.start, word.length, "replace")


cdef str shown(Word word):
    return quoted(decoded(Word(word.start, min(word.length, 256))))


cdef const char* scan_number(const char* start, bint fortran, double* value) except NULL:
    """Read an unsigned decimal, correctly rounded. Returns its end, or `start` if there is none.

    With `fortran`, the exponent may follow a D.
    """
    cdef const char* at = start
    cdef const char* point = NULL
    cdef uint64_t mantissa = 0
    while is_digit(at[0]) or (at[0] == c'.' and point == NULL):
        if at[0] == c'.':
            point = at
        else:
            mantissa = 10 * mantissa + (at[0] - c'0')
        at += 1
    cdef Py_ssize_t digits = at - start - (point != NULL)
    if digits == 0:
        return start
    cdef Py_ssize_t power = point + 1 - at if point != NULL else 0
    if at[0] in b"eE" or (fortran and at[0] in b"dD"):
        at = scan_exponent(at, &power)

    if digits > SAFE_DIGITS or mantissa >> EXACT_BITS or not -EXACT_POWER <= power <= EXACT_POWER:
        spelling = start[:at - start].replace(b"d", b"e").replace(b"D", b"e")
        value[0] = PyOS_string_to_double(spelling, NULL, NULL)
    elif power < 0:  # both operands are exact, so there is one rounding
        value[0] = <double>mantissa / POWERS_OF_TEN[-power]
    else:
        value[0] = <double>mantissa * POWERS_OF_TEN[power]
    return at


cdef const char* scan_exponent(const char* letter, Py_ssize_t* power) noexcept:
    cdef const char* at = letter + 1 + (letter[1] in b"+-")
    cdef Py_ssize_t exponent = 0
    if not is_digit(at[0]):
        return letter
    while is_digit(at[0]):
        exponent = min(10 * exponent + (at[0] - c'0'), HUGE_EXPONENT)
        at += 1
    power[0] += -exponent if letter[1] == c'-' else exponent
    return at


cdef str not_a_number(Word word):
    if re.match(r"[-+]?[\d.]*,\d", decoded(Word(word.start, min(word.length, 64)))):
        return (
            f"{shown(word)} has a comma; write numbers with a decimal point "
            "and no thousands separator"
        )
    return f"expected a number, found {shown(word)}"
