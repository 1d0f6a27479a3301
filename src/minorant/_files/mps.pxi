# The sections of an MPS file.

cdef enum Section:
    NO_SECTION, NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA, NOT_LINEAR

cdef struct RowData:
    char kind  # n, e, l or g
    double rhs  # NaN until the file gives it
    double range

cdef dict MPS_REFUSED = {
    **dict.fromkeys(
        ["QUADOBJ", "QUADS", "QMATRIX", "QSECTION", "DMATRIX", "HESSIAN"], "quadratic terms"
    ),
    **dict.fromkeys(["SOS", "SETS"], "SOS constraints"),
    **dict.fromkeys(["PWLOBJ", "PWLNAM", "PWLCON"], "piecewise-linear terms"),
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
}
cdef dict MPS_SECTIONS = {
    "NAME": NAME, "OBJSENSE": OBJSENSE, "OBJSENCE": OBJSENSE, "OBJNAME": OBJNAME,
    "ROWS": ROWS, "LAZYCONS": ROWS, "USERCUTS": ROWS, "DELAYEDROWS": ROWS, "MODELCUTS": ROWS,
    "COLUMNS": COLUMNS, "RHS": RHS, "RANGES": RANGES, "BOUNDS": BOUNDS, "ENDATA": ENDATA,
    **dict.fromkeys(MPS_REFUSED, NOT_LINEAR),
}
MPS_KEYWORDS = frozenset(MPS_SECTIONS)
cdef dict MAXIMIZES = {
    **dict.fromkeys(["MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM"], True),
    **dict.fromkeys(["MIN", "MINIMIZE", "MINIMISE", "MINIMUM"], False),
}


def parse_mps(bytes text not None, dialect=GENERAL):
    """The free layout is tried first. A name with a blank fails there, and needs the fixed one."""
    cdef MpsParser parser
    faults = []
    for fixed in (False, True):
        parser = MpsParser(text, dialect, fixed)
        try:
            return parser.parse()
        except NotLinear:
            raise
        except Fault as fault:
            faults.append(fault.with_traceback(None))
    parser.skim()  # mending the fault would be wasted on a model that is not linear
    raise faults[1] if faults[1].line > faults[0].line else faults[0]


@cython.final
cdef class MpsParser:
    cdef Draft draft
    cdef object dialect
    cdef Records row_data
    cdef bint fixed
    cdef const char* rest
    cdef Line line
    cdef uint32_t line_number, header_line, objective_line
    cdef Section section
    cdef Section skipping  # the section in which a later set is being passed over
    cdef str header
    cdef Word objective_name
    cdef Word[ENDATA] first_set  # by section: the name of the set that is read
    cdef int column  # of the last line of COLUMNS
    cdef bint in_integers, has_sense, has_columns

    def __cinit__(self, bytes text, dialect, bint fixed):
        self.draft = Draft(text)
        self.dialect = dialect
        self.row_data = Records(sizeof(RowData))
        self.fixed = fixed
        self.rest = text
        self.column = MISSING

    cdef Draft parse(self):
        cdef Section previous
        while self.section != ENDATA:
            if not self.next_line():
                self.fail("the file ends without ENDATA, so it may have been cut off")
            previous = self.section
            if self.enter_section():
                self.read_header(previous)
            else:
                self.read_data()
        self.finish_rows()
        self.finish_columns()
        self.skim()
        return self.draft

    cdef int skim(self) except -1:
        """Look through the rest for what is not linear. Some tools put it after ENDATA."""
        cdef bint ended = self.section == ENDATA
        while self.next_line():
            if ended:
                self.draft.note("end", self.line_number, "the text after ENDATA is ignored", 0)
            if not self.enter_section():
                self.refuse_if_not_linear()
        return 0

    cdef int fail(self, str cause) except -1:
        raise Fault(self.line_number, cause)

    cdef bint next_line(self) except -1:
        """Move to the next line that is neither empty nor a comment."""
        cdef const char* start
        while self.rest[0]:
            self.line_number += 1
            if self.line_number % SIGNAL_PERIOD == 0:
                PyErr_CheckSignals()
            start = self.rest
            self.rest = split_free(&self.line, start)
            self.rest += self.rest[0] == c'\n'
            if self.fixed:
                drop_sequence_number(&self.line)
            if self.line.count == 0:
                continue
            if not opens_comment(self.line.words[0]) or not self.is_comment():
                return True
            # PuLP states the sense nowhere else.
            if spells(self.line.words[0], "*sense:maximize") and not self.has_columns:
                self.draft.maximize |= not self.has_sense
        return False

    cdef bint is_comment(self) noexcept:
        """For a line that starts with * or $. Indented, these may also start a name."""
        cdef Word* words = self.line.words
        if words[0].start == self.line.start:
            return words[0].start[0] == c'*' or not self.looks_like_entry()
        if self.section == OBJNAME:
            return self.line.count > 1
        return not self.looks_like_entry()

    cdef bint looks_like_entry(self) noexcept:
        cdef Word* words = self.line.words
        if not COLUMNS <= self.section <= RANGES or self.line.count < 2:
            return False
        if self.fixed or words[0].length > 1:  # damage to such a line must not hide it
            return words[0].start != self.line.start or self.is_row(words[1])
        return self.is_row(words[0]) or self.is_row(words[1])

    cdef inline bint is_row(self, Word word) noexcept:
        return self.draft.rows.find(word) != MISSING

    cdef bint enter_section(self) except -1:
        """Whether the line is a header. Keywords are not reserved: the line's shape tells."""
        cdef Word* words = self.line.words
        cdef bint indented = words[0].start != self.line.start
        cdef bint alone = self.line.count == 1 or opens_comment(words[1])
        if indented and not alone and self.section >= ROWS:
            return False
        keyword = decoded(words[0]).upper()
        cdef Section section = MPS_SECTIONS.get(keyword, NO_SECTION)
        if section == NO_SECTION or not self.fits_header(section, indented, alone):
            return False
        self.section, self.header, self.header_line = section, keyword, self.line_number
        return True

    cdef int read_header(self, Section previous) except -1:
        cdef Word* words = self.line.words
        if previous == OBJSENSE and not self.has_sense:
            self.fail("expected MIN or MAX after OBJSENSE")
        self.has_columns |= self.section == COLUMNS
        if self.line.count > 1 and self.section == OBJNAME:
            self.read_objective_name(words[1])
        elif self.line.count > 1 and self.section == OBJSENSE and not opens_comment(words[1]):
            self.read_sense(words[1])
        return 0

    cdef bint fits_header(self, Section section, bint indented, bint alone) except -1:
        cdef Word* words = self.line.words
        cdef double value
        if self.section == OBJNAME and indented and self.objective_name.length == 0:
            return False
        if COLUMNS <= self.section <= RANGES and self.line.count > 1:
            if self.is_row(words[1]) and self.line.count > 2:
                return False
            if self.is_row(words[0]) and read_number(words[1], &value):
                return False
        return section <= OBJNAME or section == NOT_LINEAR or alone

    cdef int read_data(self) except -1:
        self.refuse_if_not_linear()
        if self.fixed and self.section >= ROWS and not split_fixed(&self.line):
            self.fail("the line is not in the fixed layout, which names with blanks need")
        if self.section == COLUMNS:
            return self.read_column()
        if self.section == ROWS:
            return self.read_row()
        if self.section == RHS or self.section == RANGES:
            return self.read_row_values()
        if self.section == BOUNDS:
            return self.read_bound()
        if self.section == OBJSENSE and not self.has_sense:
            self.require_end(1)
            return self.read_sense(self.line.words[0])
        if self.section == OBJNAME and self.objective_name.length == 0:
            return self.read_objective_name(self.line.words[0])
        return self.unknown_section()

    cdef int unknown_section(self) except -1:
        return self.fail(f"{shown(self.line.words[0])} is not a section of an MPS file")

    cdef inline int refuse_if_not_linear(self) except -1:
        cdef Word kind = self.line.words[0]
        if self.section == NOT_LINEAR:  # only now, because an empty section does no harm
            raise NotLinear(self.header_line, f"{MPS_REFUSED[self.header]} ({self.header})")
        if self.section == BOUNDS and (spells(kind, "sc") or spells(kind, "si")):
            raise NotLinear(self.line_number, f"semi-continuous columns ({decoded(kind)} bounds)")
        return 0

    cdef int require_end(self, int count) except -1:
        if self.line.count > count and not opens_comment(self.line.words[count]):
            self.fail(f"unexpected {shown(self.line.words[count])} at the end of the line")
        return 0

    cdef int require_two_pairs_at_most(self, bint named, int count) except -1:
        if count > named + 4:
            self.fail(f"unexpected {shown(self.line.words[named + 4])} after two rows and values")
        return 0

    cdef int too_short(self, str needs) except -1:
        if self.line.count == 1 and self.line.words[0].start == self.line.start:
            self.unknown_section()
        if self.rest[0] == 0:
            self.fail("the file ends in the middle of a line, so it may have been cut off")
        return self.fail(f"a line of {self.header} needs {needs}")

    cdef double number(self, Word word) except? -1:
        cdef double value = 0
        if not read_number(word, &value):
            self.fail(not_a_number(word))
        return value

    cdef int row_named(self, Word name) except -1:
        cdef int row = self.draft.rows.find(name)
        if row == MISSING:
            self.fail(f"the row {shown(name)} is not declared in ROWS")
        return row

    cdef inline RowData* data_of(self, Py_ssize_t row) noexcept:
        return <RowData*>self.row_data.first + row

    cdef int read_sense(self, Word word) except -1:
        maximize = MAXIMIZES.get(decoded(word).upper())
        if maximize is None:
            self.fail(f"expected MIN or MAX after OBJSENSE, found {shown(word)}")
        if self.has_sense and maximize != self.draft.maximize:
            self.fail("OBJSENSE is given twice, as MIN and as MAX")
        self.draft.maximize, self.has_sense = maximize, True
        return 0

    cdef int read_objective_name(self, Word first) except -1:
        self.objective_name = first
        if self.fixed:
            self.objective_name = trimmed(first.start, end_of_card(self.line.start))
        self.objective_line = self.line_number
        return 0

    cdef int read_row(self) except -1:
        cdef Word kind = self.line.words[0]
        if self.line.count < 2:
            self.too_short("a type and a name")
        if kind.length != 1 or kind.start[0] not in b"NELGnelg":
            self.fail(f"expected the row type N, E, L or G, found {shown(kind)}")
        self.require_end(2)
        self.draft.rows.add(self.line.words[1], self.line_number)
        (<RowData*>self.row_data.append())[0] = RowData(kind.start[0] | 32, NAN, NAN)
        return 0

    cdef int count_fields(self) except -1:
        """The words of a line of names and values, up to a comment."""
        cdef Word* words = self.line.words
        cdef int i
        for i in range(1, self.line.count):
            if opens_comment(words[i]) and not self.is_row(words[i]):
                return i
        return self.line.count

    cdef int read_column(self) except -1:
        cdef Word* words = self.line.words
        cdef int i, row, count = self.count_fields()
        if count >= 2 and self.read_marker(count):
            return 0
        if count == 1 and self.line.count > 1:  # a column with no entry, and a comment
            self.select_column(words[0])
            return 0
        cdef bint named = count % 2 or not first_name_is_blank(&self.line)
        if count < 2 or (count - named) % 2 or (not named and self.column == MISSING):
            self.too_short("a column, then one or two rows, each with a value")
        self.require_two_pairs_at_most(named, count)
        if named:
            self.select_column(words[0])
        for i in range(named, count, 2):
            row = self.row_named(words[i])
            self.draft.add_entry(row, self.column, self.number(words[i + 1]), self.line_number)
        return 0

    cdef inline int select_column(self, Word name) except -1:
        if self.column == MISSING or not same(name, self.draft.cols.at(self.column).name):
            self.column = self.draft.cols.find_or_add(name, self.line_number)
        if self.in_integers:
            self.draft.mark_integer(self.column, self.line_number)
        return 0

    cdef bint read_marker(self, int count) except -1:
        cdef Word tag = self.line.words[count - 2]
        if not (spells(tag, "'marker'") or spells(tag, "marker") or spells(tag, '"marker"')):
            return False
        if self.is_row(tag) and self.line.words[count - 1].start[0] != c"'":
            return False
        kind = decoded(self.line.words[count - 1]).strip("'\"").upper()
        if kind == "SOSORG":
            raise NotLinear(self.line_number, "SOS constraints (SOSORG markers)")
        if kind not in ("INTORG", "INTEND"):
            self.fail(f"expected the marker INTORG or INTEND, found {quoted(kind)}")
        self.in_integers = kind == "INTORG"
        return True

    cdef bint in_first_set(self, Word name) except -1:
        cdef Word* first = &self.first_set[<int>self.section]
        if first.length == 0:
            first[0] = name
        if same(first[0], name):
            return True
        self.draft.note(self.header, self.line_number, (
            f"the {self.header} set {shown(name)} is ignored; "
            f"only the first, {shown(first[0])}, is read"
        ))
        return False

    cdef int read_row_values(self) except -1:
        cdef Word* words = self.line.words
        cdef int i, row, count = self.count_fields()
        cdef bint named = count % 2
        cdef double value
        if count == 1 and self.line.count > 1:
            return 0
        if count < 2:
            self.too_short("one or two rows, each with a value")
        self.require_two_pairs_at_most(named, count)
        cdef bint wanted = self.line_is_wanted(named, words[0])
        for i in range(named, count, 2):
            row, value = self.row_named(words[i]), self.number(words[i + 1])
            if wanted:
                self.set_row_value(row, value)
        return 0

    cdef bint line_is_wanted(self, bint named, Word name) except -1:
        """A line that names no set belongs to the set of the line before it."""
        if named:
            self.skipping = NO_SECTION if self.in_first_set(name) else self.section
        return self.skipping != self.section

    cdef int set_row_value(self, int row, double value) except -1:
        cdef RowData* data = self.data_of(row)
        cdef double* place = &data.rhs if self.section == RHS else &data.range
        if not isnan(place[0]):
            repeat = f"{self.header} gives the row {shown(self.draft.rows.at(row).name)}"
            if place[0] != value:
                self.fail(f"{repeat} both {place[0]} and {value}")
            self.draft.note("value", self.line_number, f"{repeat} the same value twice")
        place[0] = value
        self.draft.rows.at(row).line = self.line_number
        return 0

    cdef int read_bound(self) except -1:
        cdef Word* words = self.line.words
        cdef Word kind = words[0]
        cdef bint valued = not (
            spells(kind, "fr") or spells(kind, "mi") or spells(kind, "pl") or spells(kind, "bv")
        )
        cdef bint named = self.bound_names_set(valued)
        cdef int end = 2 + named
        cdef double value = NAN
        if self.line.count < end + valued:
            self.too_short("a type, a column and a value" if valued else "a type and a column")
        cdef int col = self.bounded_column(words[end - 1])
        if valued or (self.line.count > end and not opens_comment(words[end])):
            value = self.number(words[end])
            end += 1
        self.require_end(end)
        if self.line_is_wanted(named, words[1]):
            self.apply_bound(kind, col, value)
        return 0

    cdef int bounded_column(self, Word name) except -1:
        cdef int col = self.draft.cols.find(name)
        if col != MISSING:
            return col
        if not self.dialect.bounds_declare_columns:
            self.fail(f"the column {shown(name)} is not declared in COLUMNS")
        return self.draft.cols.add(name, self.line_number)

    cdef bint bound_names_set(self, bint valued) except -1:
        cdef Word* words = self.line.words
        cdef double value
        if self.line.count < 3:
            return False
        if valued and self.line.count > 3 and not opens_comment(words[3]):
            return True
        cdef bint second_is_column = self.draft.cols.find(words[1]) != MISSING
        if valued:
            return not second_is_column and not read_number(words[2], &value)
        return not second_is_column or self.draft.cols.find(words[2]) != MISSING

    cdef int apply_bound(self, Word kind, int col, double value) except -1:
        cdef double lower = NAN, upper = NAN
        if spells(kind, "up") or spells(kind, "ui"):
            upper = value
        elif spells(kind, "lo") or spells(kind, "li"):
            lower = value
        elif spells(kind, "fx"):
            lower = upper = value
        elif spells(kind, "fr"):
            lower, upper = -INFINITY, INFINITY
        elif spells(kind, "mi"):
            lower = -INFINITY
        elif spells(kind, "pl"):
            upper = INFINITY
        elif spells(kind, "bv"):
            lower, upper = 0, 1
        else:
            self.fail(f"{shown(kind)} is not a type of bound")
        if spells(kind, "ui") or spells(kind, "li") or spells(kind, "bv"):
            self.draft.mark_integer(col, self.line_number)
        return self.draft.set_bounds(col, lower, upper, self.line_number)

    cdef int finish_rows(self) except -1:
        cdef Draft draft = self.draft
        cdef int row
        if not self.has_columns:
            self.fail("the file has no COLUMNS section")
        if self.objective_name.length:
            draft.objective = draft.rows.find(self.objective_name)
            if draft.objective == MISSING or self.data_of(draft.objective).kind != c'n':
                name = shown(self.objective_name)
                raise Fault(self.objective_line, f"OBJNAME names {name}, which is not an N row")
        for row in range(self.row_data.count):
            if self.data_of(row).kind != c'n':
                set_sides(draft.rows.at(row), self.data_of(row))
            elif draft.objective == MISSING:
                draft.objective = row
        if draft.objective != MISSING and not isnan(self.data_of(draft.objective).rhs):
            self.set_offset(self.data_of(draft.objective).rhs, draft.rows.at(draft.objective).line)
        return 0

    cdef int set_offset(self, double rhs, uint32_t line) except -1:
        if isinf(rhs):
            raise Fault(line, "the objective's RHS is infinite")
        self.draft.offset = 0.0 - rhs
        if rhs != 0 and self.dialect.constant_is_rhs:
            self.draft.offset = rhs
            self.draft.note("constant", line, (
                f"the objective's constant is read as {rhs:.15g}, as {self.dialect.writer} means "
                f"it; other solvers read {-rhs:.15g}"
            ))
        return 0

    cdef int finish_columns(self) except -1:
        cdef Quantity* column
        cdef Py_ssize_t col
        for col in range(self.draft.cols.records.count):
            column = self.draft.cols.at(col)
            if isnan(column.lower) and column.upper < 0:
                column.lower = -INFINITY
                self.draft.note("negative", column.line, (
                    f"{shown(column.name)} has a negative upper bound and no lower bound, "
                    "so its lower bound is taken as -inf"
                ))
            elif isnan(column.lower) and isnan(column.upper) and column.integer:
                column.upper = 1
        return 0


cdef void set_sides(Quantity* row, const RowData* data) noexcept:
    cdef double rhs = 0.0 if isnan(data.rhs) else data.rhs
    cdef double width = fabs(data.range)
    if isnan(width):
        width = 0.0 if data.kind == c'e' else INFINITY
    row.lower = row.upper = rhs
    if data.kind == c'l' or (data.kind == c'e' and data.range < 0):
        row.lower = -INFINITY if isinf(width) else rhs - width
    else:
        row.upper = INFINITY if isinf(width) else rhs + width
