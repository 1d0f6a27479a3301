# The tokens of a CPLEX LP file. Each one says where it ends, so looking ahead changes nothing.

cdef enum Kind:
    END_OF_TEXT, NUMBER, IDENTIFIER, SIGN, AT_MOST, AT_LEAST, EQUAL, COLON, TIMES, ARROW
    QUADRATIC  # [ or ^
    STRAY  # any other mark

cdef struct Token:
    Kind kind
    Word text
    double value  # of a number, or ±1 for a sign
    int open_brackets  # of a name; negative if it closes more than it opens
    uint32_t line
    bint starts_line
    bint indented

cdef struct Syntax:
    bint[256] ends_name  # by byte
    bint has_writer  # which puts blanks around brackets and commas that are not part of a name


cdef Syntax syntax_of(dialect) except *:
    cdef Syntax syntax
    cdef int byte
    for byte in range(256):
        syntax.ends_name[byte] = is_blank(byte) or ends_line(byte)
    for byte in dialect.names.ended_by:
        syntax.ends_name[byte] = True
    syntax.has_writer = bool(dialect.writer)
    return syntax


cdef Syntax GENERAL_SYNTAX = syntax_of(GENERAL)
cdef Py_ssize_t LONGEST_NAME = limits.NAME_BYTES


cdef inline bint ends_name(const Syntax* syntax, char c) noexcept:
    return syntax.ends_name[<unsigned char>c]


cdef inline const char* end_of(const Token* token) noexcept:
    return token.text.start + token.text.length


cdef inline bint is_comparison(const Token* token) noexcept:
    return AT_MOST <= token.kind <= EQUAL


cdef inline bint is_word(const Token* token, const char* keyword) noexcept:
    return token.kind == IDENTIFIER and spells(token.text, keyword)


cdef int scan_token(const Syntax* syntax, const char* at, uint32_t line, Token* token) except -1:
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
    if end != NULL:
        token.text = between(at, end)
        if token.kind == NUMBER or not mark_starts_name(syntax, token):
            return 0
    scan_name(syntax, at, token)
    if spells_infinity(token.text):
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


cdef inline bint mark_starts_name(const Syntax* syntax, const Token* mark) except -1:
    """Whether this is a name like -x, from a writer whose names may hold the mark."""
    cdef const char* rest = end_of(mark)
    cdef double value
    if not syntax.has_writer or ends_name(syntax, mark.text.start[0]) or ends_name(syntax, rest[0]):
        return False
    if mark.kind == SIGN or is_comparison(mark):
        return not read_number(between(rest, end_of_word(rest)), &value)
    return True


cdef void scan_name(const Syntax* syntax, const char* start, Token* token) noexcept:
    """Between square brackets, as in x[i,-1], a name may hold anything but a blank."""
    cdef const char* at = start
    cdef const char* close
    cdef int square = 0, round = 0
    while not ends_name(syntax, at[0]):
        if at[0] == c'[' and square == 0:
            close = closing_bracket(at)
            square, at = close == NULL, at if close == NULL else close
        else:
            square += (at[0] == c'[') - (at[0] == c']')
            round += (at[0] == c'(') - (at[0] == c')')
        at += 1
    token.kind, token.text, token.open_brackets = IDENTIFIER, between(start, at), square or round


cdef const char* closing_bracket(const char* at) noexcept:
    """The ] within this word that matches the [ at `at`, or NULL."""
    cdef const char* start = at
    cdef Py_ssize_t depth = 0
    while not (is_blank(at[0]) or ends_line(at[0])) and at - start < LONGEST_NAME:
        depth += (at[0] == c'[') - (at[0] == c']')
        if depth == 0:
            return at
        at += 1
    return NULL


cdef const char* label_colon(const Syntax* syntax, const Token* token, Word* label) noexcept:
    """The colon of a label that starts at `token`, or NULL. Labels like 1 and a-b are common."""
    cdef const char* at = end_of(token)
    if token.kind != IDENTIFIER and token.kind != NUMBER:
        return NULL
    while at[0] in b"+-*^" or not ends_name(syntax, at[0]):
        at += 1
    at -= (at - 1)[0] == c':'  # where a name may hold colons, the last one is the label's
    label[0] = between(token.text.start, at)
    at = skip_blanks(at)
    return at if at[0] == c':' and (ends_name(syntax, at[0]) or ends_name(syntax, at[1])) else NULL
