# The names in an LP file that may be formulas, and the formulas that may be names.


cdef int review_names(Draft draft, dialect) except -1:
    """Warn of the names that may be something else, and refuse one that surely is."""
    cdef Quantity* column
    cdef Token token
    cdef Py_ssize_t col
    cdef bint has_writer = bool(dialect.writer), is_guess = dialect.is_guess
    cdef bint numeric_alone = dialect.names.numeric_alone
    cdef list numbers = []
    for col in range(draft.cols.records.count):
        column = draft.cols.at(col)
        scan_token(&GENERAL_SYNTAX, column.name.start, column.line, &token)
        if token.kind == NUMBER and has_writer and not numeric_alone:
            continue  # it is inf, or came after a coefficient
        if same(token.text, column.name):
            if token.kind != NUMBER or (has_writer and spells_infinity(token.text)):
                continue
            numbers.append(col)
        if (is_guess and token.kind == NUMBER) or reads_as_formula(draft, column.name, token):
            draft.note("name", column.line, (
                f"{shown(column.name)} is read as the name of a column"
                + (f", as {dialect.writer} would mean it" if has_writer else "")
            ))
    if len(numbers) == 1:
        refuse_constant(draft, numbers[0])
    return 0


cdef bint reads_as_formula(Draft draft, Word name, Token token) except -1:
    """Whether a word within the name is a column too, as in x-1, or there is no word."""
    cdef bint has_word = False
    while True:
        if token.kind == IDENTIFIER and draft.cols.find(token.text) != MISSING:
            return True
        has_word |= token.kind == IDENTIFIER
        if end_of(&token) >= name.start + name.length or end_of(&token)[0] == c'\\':
            return not has_word
        scan_token(&GENERAL_SYNTAX, end_of(&token), token.line, &token)


cdef int refuse_constant(Draft draft, int col) except -1:
    """The only column with a number for a name is a constant, if it is mentioned just once."""
    cdef Quantity* column = draft.cols.at(col)
    entries = draft.entries()
    entries = entries[entries["col"] == col]
    if len(entries) != 1 or abs(entries[0]["value"]) != 1:
        return 0
    if isnan(column.lower) and isnan(column.upper):
        in_objective = entries[0]["row"] == draft.objective
        place = "the objective's constant" if in_objective else "a constant beside the variables"
        fault = "is infinite" if spells_infinity(column.name) else "may be a column"
        raise Fault(column.line, f"{place} {fault}")
    return 0


cdef int review_hyphens(Draft draft) except -1:
    """In a file that sets its signs apart, a column that is only ever seen as a-b is in doubt."""
    cdef Token second
    cdef Quantity* column
    cdef Py_ssize_t col
    for col in range(draft.cols.records.count):
        column = draft.cols.at(col)
        if not column.seen_whole:
            scan_token(&GENERAL_SYNTAX, column.name.start + column.name.length + 1, 0, &second)
            word = shown(between(column.name.start, end_of(&second)))
            draft.note("hyphen", column.line, f"{word} is read as a difference, not as one name")
    return 0
