# A model as far as it has been read.

cdef struct Quantity:  # a row or a column
    Word name  # empty for an LP row without a label
    double lower  # NaN until the file gives it
    double upper
    uint32_t line  # where it first appears; for a column with an upper bound, where that does
    char integer
    char binary
    char seen_whole  # in an LP file: somewhere no hyphen joins it to what follows

cdef struct Entry:
    double value
    int row
    int col
    uint32_t line

cdef struct Slot:
    uint32_t hash
    int number  # the index plus one, so that zero is an empty slot

cdef enum:
    MISSING = -1
    FIRST_CAPACITY = 64
    MEMORY_PER_BYTE = 4  # reading a model takes at least this many times the size of its text
    SIGNAL_PERIOD = 4096  # lines or tokens between looks for Ctrl-C

cdef uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15ULL  # odd, with well-mixed bits
# Python's own, which differs from run to run: no file can be made of names that collide.
cdef uint64_t HASH_SEED = <uint64_t><Py_ssize_t>hash("names")


@cython.final
cdef class Records:
    """A growing array of structs, which NumPy can view without a copy."""

    cdef bytearray memory
    cdef char* first
    cdef Py_ssize_t size, count, capacity

    def __cinit__(self, Py_ssize_t size):
        self.memory = bytearray()
        self.size = size

    cdef inline void* append(self) except NULL:
        if self.count == self.capacity:
            self.grow(2 * self.capacity + FIRST_CAPACITY)
        self.count += 1
        return self.first + (self.count - 1) * self.size

    cdef int grow(self, Py_ssize_t capacity) except -1:
        require_memory(<double>capacity * self.size, "reading this file")
        PyByteArray_Resize(self.memory, capacity * self.size)
        self.first, self.capacity = PyByteArray_AsString(self.memory), capacity
        return 0

    cdef object view(self, list fields):
        return np.frombuffer(self.memory, np.dtype(fields, align=True), self.count)


cdef inline uint32_t hash_of(Word name) noexcept:
    cdef uint64_t state = HASH_SEED
    cdef Py_ssize_t i
    for i in range(name.length):
        state = (state ^ <unsigned char>name.start[i]) * GOLDEN_RATIO
    return <uint32_t>(state >> 32)


@cython.final
cdef class Table:
    """The rows or the columns in order of appearance, with a hash table of their names."""

    cdef Records records
    cdef bytearray slot_memory
    cdef Slot* slots
    cdef size_t mask
    cdef str noun
    cdef Py_ssize_t max_count, max_name

    def __cinit__(self, str noun):
        self.records = Records(sizeof(Quantity))
        self.noun = noun
        self.max_count, self.max_name = limits.DIMENSION, limits.NAME_BYTES
        self.slot_memory = bytearray(FIRST_CAPACITY * sizeof(Slot))
        self.slots = <Slot*>PyByteArray_AsString(self.slot_memory)
        self.mask = FIRST_CAPACITY - 1

    cdef inline Quantity* at(self, Py_ssize_t index) noexcept:
        return <Quantity*>self.records.first + index

    cdef inline Slot* slot_for(self, Word name, uint32_t hash) noexcept:
        cdef size_t i = hash & self.mask
        while self.slots[i].number and not (
            self.slots[i].hash == hash and same(self.at(self.slots[i].number - 1).name, name)
        ):
            i = (i + 1) & self.mask
        return &self.slots[i]

    cdef inline int find(self, Word name) noexcept:
        return self.slot_for(name, hash_of(name)).number - 1

    cdef int find_or_add(self, Word name, uint32_t line) except -1:
        cdef int index = self.find(name)
        return self.add(name, line) if index == MISSING else index

    cdef int add(self, Word name, uint32_t line) except -1:
        cdef int index = <int>self.records.count
        if index == self.max_count:
            raise Fault(line, f"there are more than the limit of {self.max_count:,} {self.noun}s")
        if name.length > self.max_name:
            raise Fault(line, f"a name is longer than the limit of {self.max_name:,} bytes")
        cdef Quantity* new = <Quantity*>self.records.append()
        new.name, new.lower, new.upper, new.line = name, NAN, NAN, line
        new.integer = new.binary = new.seen_whole = False
        if 2 * <size_t>index > self.mask:
            self.double_slots()
        if name.length == 0:
            return index
        cdef uint32_t hash = hash_of(name)
        cdef Slot* slot = self.slot_for(name, hash)
        if slot.number:
            raise Fault(line, (
                f"the {self.noun} name {shown(name)} is already used "
                f"on line {self.at(slot.number - 1).line}"
            ))
        slot[0] = Slot(hash, index + 1)
        return index

    cdef int double_slots(self) except -1:
        cdef size_t old, i, mask = 2 * self.mask + 1
        cdef bytearray memory = bytearray((mask + 1) * sizeof(Slot))
        cdef Slot* slots = <Slot*>PyByteArray_AsString(memory)
        for old in range(self.mask + 1):
            if self.slots[old].number:
                i = self.slots[old].hash & mask
                while slots[i].number:
                    i = (i + 1) & mask
                slots[i] = self.slots[old]
        self.slot_memory, self.mask = memory, mask
        self.slots = slots
        return 0

    def names(self):
        cdef Py_ssize_t i
        return [decoded(self.at(i).name) for i in range(self.records.count)]

    def fields(self):
        return self.records.view([
            ("name", np.intp, 2), ("lower", np.double), ("upper", np.double),
            ("line", np.uint32), ("integer", np.bool_), ("binary", np.bool_),
            ("seen_whole", np.bool_),
        ])


@cython.final
cdef class Draft:
    """Rows, columns and entries. The objective is a row; it and the unused rows have no bounds."""

    cdef bytes text  # the names point into it
    cdef Records entry_records
    cdef readonly Table rows, cols
    cdef readonly int objective
    cdef readonly double offset
    cdef readonly bint maximize
    cdef readonly uint32_t first_integer_line
    cdef readonly dict notes  # kind -> [line, message, count], to be given as warnings

    def __cinit__(self, bytes text not None):
        require_memory(<double>MEMORY_PER_BYTE * len(text), "reading this file")
        self.text = text
        self.entry_records = Records(sizeof(Entry))
        self.rows, self.cols = Table("row"), Table("column")
        self.objective = MISSING
        self.notes = {}

    cdef inline int add_entry(self, int row, int col, double value, uint32_t line) except -1:
        if isinf(value):
            raise Fault(line, f"a coefficient of {shown(self.cols.at(col).name)} is infinite")
        (<Entry*>self.entry_records.append())[0] = Entry(value, row, col, line)
        return 0

    cdef void mark_integer(self, int col, uint32_t line) noexcept:
        self.cols.at(col).integer = True
        if self.first_integer_line == 0:
            self.first_integer_line = line

    cdef int set_bounds(self, int col, double lower, double upper, uint32_t line) except -1:
        """NaN leaves a side as it is."""
        cdef Quantity* column = self.cols.at(col)
        if differs(column.lower, lower) or differs(column.upper, upper):
            self.note(
                "bound", line, f"a bound of {shown(column.name)} is given again; the last one holds"
            )
        if not isnan(lower):
            column.lower = lower
        if not isnan(upper):
            column.upper = upper
            column.line = line
        return 0

    cpdef note(self, str kind, line, str message, count=1):
        self.notes.setdefault(kind, [line, message, 0])[2] += count

    def entries(self):
        return self.entry_records.view(
            [("value", np.double), ("row", np.intc), ("col", np.intc), ("line", np.uint32)]
        )


cdef inline bint differs(double old, double new) noexcept:
    """Whether a finite value is replaced. Narrowing a free column is common, and not in doubt."""
    return fabs(old) < INFINITY and not isnan(new) and old != new
