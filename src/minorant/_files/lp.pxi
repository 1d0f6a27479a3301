# The sections of a CPLEX LP file.

cdef enum Part:
    NO_PART, CONSTRAINTS, BOUND_LIST, GENERALS, BINARIES, SEMIS, SOS, GENERAL_CONSTRAINTS, PIECEWISE
    END

cdef enum:
    LONGEST_KEYWORD = 15
    SHORT_KEYWORD = 4  # bin, gen, semi

cdef struct Sum:  # what an expression leaves, apart from its entries
    double constant
    bint has_variables
    int open_brackets  # left by its names

cdef tuple SUBJECT_TO = ("subject to", "such that", "st", "s.t.", "st.", "s.t")
cdef set CONSTRAINT_OPENERS = {header.split()[0] for header in SUBJECT_TO}
cdef dict LP_HEADERS = {
    **dict.fromkeys([*SUBJECT_TO, "lazy constraints", "user cuts"], CONSTRAINTS),
    **dict.fromkeys(["bounds", "bound"], BOUND_LIST),
    **dict.fromkeys(["general", "generals", "gen", "integer", "integers", "int"], GENERALS),
    **dict.fromkeys(["binary", "binaries", "bin"], BINARIES),
    **dict.fromkeys(["semi", "semis", "semicontinuous", "semi-continuous"], SEMIS),
    **dict.fromkeys(["sos", "sos1", "sos2"], SOS),
    **dict.fromkeys(["general constraints", "general constraint", "gencons"], GENERAL_CONSTRAINTS),
    "pwlobj": PIECEWISE,
    "pwl": PIECEWISE,
    "end": END,
}
cdef dict LP_REFUSED = {
    SEMIS: "semi-continuous columns",
    SOS: "SOS constraints",
    GENERAL_CONSTRAINTS: "general constraints",
    PIECEWISE: "piecewise-linear terms",
}
LP_KEYWORDS = frozenset({"FREE", *" ".join(LP_HEADERS).upper().split(), *MAXIMIZES})
# The format allows nearly anything in a name, so a formula typed wrongly can look like one.
FORMULA = re.compile(r"[‐-―≤≥≦≧⩽⩾≠×·⋅∗÷²³∞＋－＜＝＞]|^[０-９]|[;,]$")
GLPK_CONSTANT = re.compile(rb"\\\*[ \t]+constant[ \t]+term[ \t]+=[ \t]+(\S+)", re.IGNORECASE)


def parse_lp(bytes text not None, dialect=GENERAL):
    """A file that fails by its writer's rules for names has been edited, and gets the format's."""
    try:
        return LpParser(text, dialect).parse()
    except Fault as fault:
        first = fault.with_traceback(None)
    if isinstance(first, NotLinear) or dialect.names == GENERAL.names:
        raise first
    cdef Draft draft
    try:
        draft = LpParser(text, dialect.with_general_names()).parse()
    except Fault as fault:
        raise (fault if fault.line > first.line else first) from None
    draft.note("edited", first.line, (
        f"{dialect.writer} does not write this, so names are read by the format's own rules"
    ))
    return draft


@cython.final
cdef class LpParser:
    cdef Draft draft
    cdef object dialect
    cdef Syntax syntax
    cdef bint numeric_names, numeric_names_alone, free_keeps_upper  # the dialect's
    cdef Token token
    cdef uint32_t last_line  # of the token before
    cdef Py_ssize_t tokens_read
    cdef Part part
    cdef Token header
    cdef bint spaces_signs  # a sign somewhere has a blank after it

    def __cinit__(self, bytes text, dialect):
        self.draft, self.dialect, self.syntax = Draft(text), dialect, syntax_of(dialect)
        self.numeric_names = dialect.names.numeric
        self.numeric_names_alone = dialect.names.numeric_alone
        self.free_keeps_upper = dialect.free_keeps_upper
        scan_token(&self.syntax, text, 1, &self.token)

    cdef Draft parse(self):
        self.read_objective()
        while self.part != END:
            if self.token.kind == END_OF_TEXT:
                self.fail("the file ends without End, so it may have been cut off")
            if not self.read_header():
                self.read_statement()
        if self.token.kind != END_OF_TEXT:
            self.expected("nothing after End")
        self.finish_columns()
        review_names(self.draft, self.dialect)
        if self.spaces_signs:
            review_hyphens(self.draft)
        return self.draft

    cdef int read_statement(self) except -1:
        if self.part == CONSTRAINTS:
            return self.read_constraint()
        if self.part == BOUND_LIST:
            return self.read_bound()
        if self.part == GENERALS or self.part == BINARIES:
            return self.read_integer()
        if self.part == NO_PART:
            return self.expected("+, - or Subject To")
        # Only now, because an empty section does no harm.
        raise NotLinear(self.header.line, LP_REFUSED[self.part])

    cdef inline int advance(self) except -1:
        self.tokens_read += 1
        if self.tokens_read % SIGNAL_PERIOD == 0:
            PyErr_CheckSignals()
        self.last_line = self.token.line
        return self.peek(&self.token)

    cdef inline int scan_after(self, const Token* token, Token* after) except -1:
        return scan_token(&self.syntax, end_of(token), token.line, after)

    cdef inline int peek(self, Token* after) except -1:
        return self.scan_after(&self.token, after)

    cdef int fail(self, str cause) except -1:
        raise Fault(self.token.line, cause)

    cdef int expected(self, str what) except -1:
        cdef const char* at = self.token.text.start
        cdef Kind kind = self.token.kind
        if kind == QUADRATIC:
            raise NotLinear(self.token.line, "quadratic terms")
        if kind == ARROW:
            raise NotLinear(self.token.line, "indicator constraints")
        if kind == END_OF_TEXT:
            self.fail(f"the file ends where {what} should be, so it may have been cut off")
        if at[0] == c';':
            self.fail("a semicolon ends a statement in lp_solve's format, but not in CPLEX's")
        if at[0] == c',' and is_digit(at[1]) and is_digit((at - 1)[0]):
            self.fail(not_a_number(between(at - 1, end_of_word(at))))
        return self.fail(f"expected {what}, found {shown(between(at, end_of_word(at)))}")

    cdef Part header_here(self, Token* last) except? NO_PART:
        """The section that the token opens, if any, and the header's last token.

        Keywords are not reserved: one that is used as a label or a variable is just that.
        """
        cdef Token after
        if self.token.kind != IDENTIFIER or self.token.text.length > LONGEST_KEYWORD:
            return NO_PART
        word = decoded(self.token.text).lower()
        self.peek(&after)
        last[0] = after
        cdef Part part = NO_PART
        if after.kind == IDENTIFIER and not after.starts_line:
            part = LP_HEADERS.get(f"{word} {decoded(after.text).lower()}", NO_PART)
        elif word == "semi" and after.text.start[0] == c'-':
            self.scan_after(&after, last)
            if is_word(last, "continuous") or is_word(last, "integer"):
                part = SEMIS
        if part != NO_PART:
            return part
        last[0] = self.token
        part = LP_HEADERS.get(word, NO_PART)
        return NO_PART if part == NO_PART or self.keyword_is_name(part, &after) else part

    cdef bint keyword_is_name(self, Part part, const Token* after) except -1:
        if self.part == NO_PART and part == CONSTRAINTS:
            return False
        if self.part == NO_PART and decoded(after.text).lower() in CONSTRAINT_OPENERS:
            return True  # the objective's last word
        if not after.starts_line and (
            is_comparison(after) or after.kind == COLON or is_word(after, "free")
            or (after.kind == SIGN and self.part <= CONSTRAINTS)
        ):
            return True
        if part == END and after.kind == END_OF_TEXT:
            return False
        if self.part < GENERALS or self.draft.cols.find(self.token.text) == MISSING:
            return False
        if self.token.indented:
            return True
        # HiGHS indents the names under its short headers; PuLP indents nothing.
        if self.header.text.length > SHORT_KEYWORD:
            self.fail(f"{shown(self.token.text)} may be a column or a section; indent a column")
        return False

    cdef bint read_header(self) except -1:
        cdef Token last
        cdef Part part = self.header_here(&last)
        if part == NO_PART:
            return False
        self.part, self.header, self.token = part, self.token, last
        self.advance()
        if self.token.kind == COLON:
            self.advance()
        return True

    cdef Word read_label(self) except *:
        cdef Word label
        cdef const char* colon = label_colon(&self.syntax, &self.token, &label)
        if colon == NULL:
            return Word(self.token.text.start, 0)
        scan_token(&self.syntax, colon + 1, self.token.line, &self.token)
        return label

    cdef int read_objective(self) except -1:
        cdef Word none = Word(self.token.text.start, 0)
        maximize = MAXIMIZES.get(decoded(self.token.text).upper())
        if maximize is None:
            return 0 if self.read_header() else self.expected("Minimize or Maximize")
        self.draft.maximize = maximize
        self.draft.objective = self.draft.rows.add(none, self.token.line)
        self.advance()
        if self.token.kind == COLON:
            self.advance()
        if spells(between(self.token.text.start, end_of_word(self.token.text.start)),
                  "multi-objectives"):
            raise NotLinear(self.token.line, "several objectives")
        cdef bint labelled = self.read_label().length > 0
        if not self.objective_is_empty(labelled):
            self.draft.offset = self.read_sum(self.draft.objective).constant
        if self.dialect.constant_is_comment and self.draft.offset == 0:
            self.read_constant_in_comment()
        if not fabs(self.draft.offset) < INFINITY:
            raise Fault(self.last_line, "the objective's constant is infinite")
        return 0

    cdef int read_constant_in_comment(self) except -1:
        cdef const char* text = self.draft.text
        found = GLPK_CONSTANT.search(self.draft.text, 0, self.token.text.start - text)
        if found is None:
            return 0
        cdef Word word = between(text + <size_t>found.start(1), text + <size_t>found.end(1))
        if not read_number(word, &self.draft.offset):
            raise Fault(self.last_line + 1, not_a_number(word))
        return 0

    cdef bint objective_is_empty(self, bint labelled) except -1:
        cdef Token last, after
        if self.header_here(&last) == NO_PART:
            return False
        if labelled and not self.token.starts_line:
            return last.text.start != self.token.text.start
        self.scan_after(&last, &after)
        return after.starts_line or after.kind != SIGN or last.text.start != self.token.text.start

    cdef double read_signs(self) except 0:
        cdef double sign = 1
        while self.token.kind == SIGN:
            sign *= self.token.value
            self.spaces_signs |= is_blank(end_of(&self.token)[0])
            self.advance()
        return sign

    cdef Sum read_sum(self, int row) except *:
        cdef Sum total = Sum(0.0, False, 0)
        self.read_term(row, &total)
        while self.token.kind == SIGN:
            self.read_term(row, &total)
        if self.token.kind == TIMES:
            self.advance()
            if self.token.kind == IDENTIFIER:
                raise NotLinear(self.token.line, "quadratic terms")
            self.fail("a coefficient must come before its variable")
        return total

    cdef int read_term(self, int row, Sum* total) except -1:
        cdef double coefficient = self.read_signs()
        if self.is_name_alone(total):
            self.expect_name(&self.token)
        if self.token.kind == NUMBER:
            coefficient *= self.token.value
            self.advance()
            self.expect_name(&self.token)
            if self.token.kind == TIMES:
                self.advance()
            elif self.token.kind != IDENTIFIER or self.number_stands_alone():
                total.constant += coefficient
                return 0
        if self.token.kind != IDENTIFIER:
            self.expected("a number or a variable")
        if self.token.open_brackets:
            self.match_brackets(total)
        self.draft.add_entry(row, self.column(), coefficient, self.token.line)
        total.has_variables = True
        return self.advance()

    cdef int match_brackets(self, Sum* total) except -1:
        """A name may have a bracket too many, but one that closes another's is a formula."""
        brackets = f"the brackets of {shown(self.token.text)} do not match"
        cdef bint closes = self.token.open_brackets < 0 < total.open_brackets
        if closes and not self.syntax.has_writer:
            self.fail(f"{brackets}; multiply them out")
        if closes or not self.syntax.has_writer:
            self.draft.note("brackets", self.token.line, f"{brackets}; it is read as a name")
        total.open_brackets = max(total.open_brackets, self.token.open_brackets)
        return 0

    cdef inline bint may_be_name(self, const Token* token) noexcept:
        """For a number: any writer may call a column inf, and some may call one 1 or 2x."""
        return token.kind == NUMBER and (self.numeric_names or spells_infinity(token.text))

    cdef inline void expect_name(self, Token* token) noexcept:
        if self.may_be_name(token):
            scan_name(&self.syntax, token.text.start, token)

    cdef inline bint goes_on_as_name(self, const Token* number) noexcept:
        return not ends_name(&self.syntax, end_of(number)[0])

    cdef bint is_name_alone(self, const Sum* total) except -1:
        """Whether the number that opens a term is a column, and no coefficient or constant."""
        if self.token.kind != NUMBER:
            return False
        if not (self.numeric_names_alone or spells_infinity(self.token.text)):
            return False
        if self.goes_on_as_name(&self.token):
            return True
        cdef Token start = self.token
        cdef bint found = True
        self.advance()
        if self.token.kind in (IDENTIFIER, NUMBER, TIMES):
            found = self.number_stands_alone()
        elif is_comparison(&self.token) and not total.has_variables:  # as in -inf <= x <= 1
            self.advance()
            found = self.only_a_constant_follows(start.value)
        self.token = start
        return found

    cdef bint number_stands_alone(self) except -1:
        """Whether the word after a number starts something else, and is not its variable."""
        cdef Token last
        if self.token.starts_line:
            return self.statement_starts()
        return (
            is_word(&self.token, "subject") or is_word(&self.token, "such")
        ) and self.header_here(&last) != NO_PART

    cdef bint statement_starts(self) except -1:
        cdef Word label
        cdef Token last
        if label_colon(&self.syntax, &self.token, &label) != NULL:
            return True
        return self.header_here(&last) != NO_PART

    cdef int column(self) except -1:
        """The column that the token names, which is added if it is new."""
        cdef int col = self.draft.cols.find(self.token.text)
        if col == MISSING:
            col = self.new_column()
        cdef const char* after = end_of(&self.token)
        if after[0] != c'-' or ends_name(&self.syntax, after[1]):
            self.draft.cols.at(col).seen_whole = True
        return col

    cdef int new_column(self) except -1:
        cdef int col = self.draft.cols.add(self.token.text, self.token.line)
        if not is_plain(self.token.text):
            self.check_name(decoded(self.token.text))
        if self.part >= BOUND_LIST:
            self.draft.note("unused", self.token.line, (
                f"{shown(self.token.text)} is in neither the objective nor a constraint"
            ))
        return col

    cdef int check_name(self, str name) except -1:
        if mark := FORMULA.search(name):
            if not self.syntax.has_writer:
                self.fail(f"{quoted(name)} is not a name: it has {mark[0]!r} in it")
            if mark[0] not in "²³":  # as in a unit
                self.draft.note("formula", self.token.line, (
                    f"{quoted(name)} is read as one name, though it has {mark[0]!r} in it"
                ))
        if end_of(&self.token)[0] == c'\\' and not name[len(name) - 1].isascii():
            # In Shift JIS and GBK, a backslash can be the second byte of a character.
            self.fail(f"the backslash after {quoted(name)} may be part of it; save as UTF-8")
        if re.search(r"/[\d.]+$", name):
            self.draft.note("quotient", self.token.line, (
                f"{quoted(name)} is read as one name, not as a division"
            ))
        return 0

    cdef Kind read_comparison(self) except? END_OF_TEXT:
        cdef Kind kind = self.token.kind
        if not is_comparison(&self.token):
            self.expected("+, -, <=, >= or =" if self.part == CONSTRAINTS else "<=, >=, = or free")
        self.advance()
        return kind

    cdef double read_constant(self) except? -1:
        cdef double value = self.read_signs()
        if self.token.kind != NUMBER:
            self.expected("a number")
        value *= self.token.value
        self.advance()
        return value

    cdef bint statement_ends(self) except -1:
        return self.token.starts_line or self.statement_starts()

    cdef int read_constraint(self) except -1:
        cdef int row = self.add_row()
        cdef uint32_t line = self.token.line
        cdef Sum left = Sum(0.0, False, 0)
        cdef double[2] sides = [NAN, NAN]
        if not is_comparison(&self.token):
            left = self.read_sum(row)
        cdef Kind comparison = self.read_comparison()
        if left.has_variables or self.only_a_constant_follows(left.constant):
            self.set_side(sides, comparison, self.read_constant())
        else:  # constant <= expression, with or without a second comparison
            self.set_side(sides, mirrored(comparison), left.constant)
            left = self.read_sum(row)
            if is_comparison(&self.token):
                comparison = self.read_comparison()
                self.set_side(sides, comparison, self.read_constant())
        if not fabs(left.constant) < INFINITY:
            raise Fault(line, "a constant beside the variables is infinite")
        if not self.statement_ends():
            self.expected("a new line after the right-hand side, which must be one number")
        self.draft.rows.at(row).lower = -INFINITY if isnan(sides[0]) else sides[0] - left.constant
        self.draft.rows.at(row).upper = INFINITY if isnan(sides[1]) else sides[1] - left.constant
        return 0

    cdef int add_row(self) except -1:
        cdef uint32_t line = self.token.line
        cdef Word label = self.read_label()
        if self.token.starts_line and (spells(label, "bounds") or spells(label, "bound")):
            raise Fault(line, f"{shown(label)} may be a section or a label; drop the colon")
        if label.length and self.draft.rows.find(label) != MISSING:
            self.draft.note("label", line, f"the label {shown(label)} is taken; the row is renamed")
            label.length = 0
        return self.draft.rows.add(label, line)

    cdef bint only_a_constant_follows(self, double left) except -1:
        """Whether this is a row without variables, such as 0 >= -1."""
        cdef Token start = self.token
        cdef bint found = False
        self.read_signs()
        if self.token.kind == NUMBER:
            self.advance()
            found = self.statement_starts() or (self.token.starts_line and left == 0)
        self.token = start
        return found

    cdef int set_side(self, double* sides, Kind comparison, double value) except -1:
        cdef bint lower = comparison != AT_MOST, upper = comparison != AT_LEAST
        if isnan(value):
            raise Fault(self.last_line, "infinities of opposite signs are added")
        if (lower and not isnan(sides[0])) or (upper and not isnan(sides[1])):
            raise Fault(self.last_line, "two comparisons must both be <= or both be >=")
        if lower:
            sides[0] = value
        if upper:
            sides[1] = value
        return 0

    cdef int read_bound(self) except -1:
        cdef double[2] sides = [NAN, NAN]
        cdef double value
        cdef uint32_t line = self.token.line
        if self.may_be_name(&self.token) and self.name_leads():
            self.expect_name(&self.token)
        cdef bint leads = self.token.kind != IDENTIFIER
        if leads:
            value = self.read_constant()
            self.set_side(sides, mirrored(self.read_comparison()), value)
            self.expect_name(&self.token)
        if self.token.kind != IDENTIFIER:
            self.expected("a variable")
        cdef int col = self.column()
        self.advance()
        cdef Kind comparison
        if not leads and is_word(&self.token, "free"):
            sides[0], sides[1] = -INFINITY, NAN if self.free_keeps_upper else INFINITY
            self.advance()
        elif not leads or is_comparison(&self.token):
            comparison = self.read_comparison()
            self.set_side(sides, comparison, self.read_constant())
        if not (self.statement_ends() or self.bound_starts()):
            self.expected("a new line after the bound")
        return self.draft.set_bounds(col, sides[0], sides[1], line)

    cdef bint name_leads(self) except -1:
        """Whether the number that opens a bound is the column, as in `1 free` or `inf <= 2`."""
        cdef Token comparison, other, after
        self.peek(&comparison)
        if self.goes_on_as_name(&self.token) or not is_comparison(&comparison):
            return True
        self.scan_after(&comparison, &other)
        if other.kind != NUMBER or self.goes_on_as_name(&other):
            return other.kind == SIGN
        self.scan_after(&other, &after)
        if is_comparison(&after):
            return False
        if comparison.kind != AT_MOST or self.draft.cols.find(other.text) == MISSING:
            return True
        if self.draft.cols.find(self.token.text) != MISSING:
            self.fail("the columns are named by numbers, so either side may be the column; use MPS")
        return False

    cdef bint bound_starts(self) except -1:
        """Whether a second bound follows on the same line, as in 0 <= x <= 1  0 <= y <= 1."""
        cdef Token after
        if not is_blank((self.token.text.start - 1)[0]):
            return False
        self.peek(&after)
        if self.token.kind == SIGN and after.kind == NUMBER:
            self.scan_after(&after, &after)
        return not after.starts_line and (is_comparison(&after) or is_word(&after, "free"))

    cdef int read_integer(self) except -1:
        self.expect_name(&self.token)
        if self.token.kind != IDENTIFIER:
            self.expected("a variable")
        cdef int col = self.column()
        self.draft.mark_integer(col, self.token.line)
        self.draft.cols.at(col).binary |= self.part == BINARIES
        return self.advance()

    cdef int finish_columns(self) except -1:
        cdef Quantity* column
        cdef Py_ssize_t col
        cdef bint upper_alone_frees = self.dialect.upper_alone_frees
        for col in range(self.draft.cols.records.count):
            column = self.draft.cols.at(col)
            if column.binary:
                column.lower, column.upper = fmax(column.lower, 0), fmin(column.upper, 1)
            if isnan(column.lower) and column.upper < INFINITY and upper_alone_frees:
                column.lower = -INFINITY
            if isnan(column.lower) and column.upper < 0:
                self.draft.note("negative", column.line, (
                    f"{shown(column.name)} has a negative upper bound, and its lower bound stays 0"
                ))
        return 0


cdef inline Kind mirrored(Kind comparison) noexcept:
    return AT_LEAST if comparison == AT_MOST else AT_MOST if comparison == AT_LEAST else comparison


cdef bint is_plain(Word name) noexcept:
    """Whether `check_name` has nothing to look at."""
    cdef Py_ssize_t i
    for i in range(name.length):
        if name.start[i] & 0x80 or name.start[i] == c'/':
            return False
    return name.start[name.length - 1] not in b";,"
