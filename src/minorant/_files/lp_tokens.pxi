# The tokens of a CPLEX LP file. Each one says where it ends, so looking ahead changes nothing.

cdef enum Kind:
    END_OF_TEXT, NUMBER, IDENTIFIER, SIGN, AT_MOST, AT_LEAST, EQUAL, COLON, TIMES, ARROW
    QUADRATIC  # [ or ^
    STRAY  # any other mark
    UNBALANCED  # a name whose brackets do not match

cdef struct Token:
    Kind kind
    Word text
    double value  # of a number, or ±1 for a sign
    uint32_t line
    bint starts_line
    bint indented


cdef inline const char* end_of(const Token* token) noexcept:
    return token.text.start + token.text.length


cdef inline bint is_comparison(const Token* token) noexcept:
    return AT_MOST <= token.kind <= EQUAL


cdef inline bint is_word(const Token* token, const char* keyword) noexcept:
    return token.kind == IDENTIFIER and spells(token.text, keyword)


cdef int scan_token(const char* at, uint32_t line, Token* token) except -1:
    """The first token at or after `at`, which lies on `line`."""
    cdef const char* line_start = NULL
    while True:
        at = skip_blanks(at)
        if at[0] == c'\\':
            at = end_of_line(at)
        if at[0] != c'\n':
            break
        at += 1
        line += at[0] != 0
        line_start = at
        if line % SIGNAL_PERIOD == 0:
            PyErr_CheckSignals()
    token.line = line
    token.starts_line = line_start != NULL or at[0] == 0
    token.indented = at != line_start

    cdef const char* end = scan_number(at, False, &token.value)
    token.kind = NUMBER
    if end == at:
        end = scan_mark(at, token)
    if end == NULL:
        end = scan_name(at, token)
    token.text = between(at, end)
    if token.kind == IDENTIFIER and spells_infinity(token.text):
        token.kind, token.value = NUMBER, INFINITY
    return 0


cdef const char* scan_mark(const char* at, Token* token) noexcept:
    """Returns the end of the mark, or NULL if a name starts here."""
    if at[0] == 0:
        token.kind = END_OF_TEXT
        return at
    if at[0] == c'-' and at[1] == c'>':
        token.kind = ARROW
        return at + 2
    if at[0] == c'=' and at[1] in b"<>":
        token.kind = AT_MOST if at[1] == c'<' else AT_LEAST
        return at + 2
    if at[0] in b"<>=":
        token.kind = AT_MOST if at[0] == c'<' else AT_LEAST if at[0] == c'>' else EQUAL
        return at + 1 + (at[1] == c'=')
    if at[0] in b"+-":
        token.kind, token.value = SIGN, 1 if at[0] == c'+' else -1
    elif at[0] in b":*":
        token.kind = COLON if at[0] == c':' else TIMES
    elif at[0] in b"[^":
        token.kind = QUADRATIC
    elif at[0] in b"]/,;" or (at[0] == c'.' and is_digit(at[1])):
        token.kind = STRAY
    else:
        return NULL
    return at + 1


cdef const char* scan_name(const char* at, Token* token) noexcept:
    """Between square brackets, as in Gurobi's x[i,-1], a name may hold anything but a blank."""
    cdef Py_ssize_t square = 0, round = 0
    while not (is_blank(at[0]) or ends_line(at[0])):
        if square <= 0 and at[0] in b"+-<>=:*^\\":
            break
        square += (at[0] == c'[') - (at[0] == c']')
        round += (at[0] == c'(') - (at[0] == c')')
        at += 1
    token.kind = UNBALANCED if square or round else IDENTIFIER
    return at


cdef const char* label_colon(const Token* token, Word* label) noexcept:
    """The colon of a label that starts at `token`, or NULL. Labels like 1 and a-b are common."""
    cdef const char* at = end_of(token)
    if token.kind != IDENTIFIER and token.kind != NUMBER and token.kind != UNBALANCED:
        return NULL
    while not (is_blank(at[0]) or ends_line(at[0]) or at[0] in b"<>=:\\"):
        at += 1
    label[0] = between(token.text.start, at)
    at = skip_blanks(at)
    return at if at[0] == c':' else NULL
