# One line of an MPS file as a list of words, in the free layout or the fixed one.

cdef enum:
    MAX_WORDS = 7  # one more than any line may have
    # The fixed layout, in characters from zero.
    FIRST_NAME = 4
    SECOND_NAME = 14
    THIRD_NAME = 39
    NAME_WIDTH = 8
    CARD_WIDTH = 72  # a punched card has its sequence number after this

cdef struct Line:
    const char* start
    Word[MAX_WORDS] words
    int count


cdef inline bint opens_comment(Word word) noexcept:
    return word.start[0] == c'$' or word.start[0] == c'*'


cdef inline const char* end_of_word(const char* at) noexcept:
    while <unsigned char>at[0] > c' ' or not (is_blank(at[0]) or ends_line(at[0])):
        at += 1
    return at


cdef inline void push(Line* line, Word word) noexcept:
    if word.length and line.count < MAX_WORDS:
        line.words[line.count] = word
        line.count += 1


cdef const char* split_free(Line* line, const char* start) noexcept:
    """Split at blanks. Returns the end of the line."""
    cdef const char* at = skip_blanks(start)
    cdef const char* end
    line.start = start
    line.count = 0
    while not ends_line(at[0]):
        end = end_of_word(at)
        push(line, between(at, end))
        at = skip_blanks(end)
    return at


cdef const char* forward(const char* at, int characters) noexcept:
    while characters > 0 and not ends_line(at[0]):
        at += 1
        while at[0] & 0xC0 == 0x80:  # the rest of a UTF-8 character
            at += 1
        characters -= 1
    return at


cdef Word trimmed(const char* start, const char* end) noexcept:
    while start < end and is_blank(start[0]):
        start += 1
    while start < end and is_blank((end - 1)[0]):
        end -= 1
    return between(start, end)


cdef bint within_name(const Line* line, Word first, Word second) noexcept:
    """Whether both words lie in the same name field of the fixed layout."""
    cdef const char* field
    cdef int position
    for position in (FIRST_NAME, SECOND_NAME, THIRD_NAME):
        field = forward(line.start, position)
        if field <= first.start and second.start + second.length <= forward(field, NAME_WIDTH):
            return True
    return False


cdef bint split_fixed(Line* line) noexcept:
    """Split again, keeping the blanks inside a name field. False if the line is not in that layout.

    The test keeps a faulty free line from passing as a fixed one with odd names.
    """
    cdef const char* at = skip_blanks(line.start)
    cdef const char* end = end_of_card(line.start)
    cdef const char* comment = end
    cdef Word word
    cdef int gap
    line.count = 0
    while at < end:
        word = between(at, end_of_word(at))
        if line.count and within_name(line, line.words[line.count - 1], word):
            line.words[line.count - 1] = between(line.words[line.count - 1].start, at + word.length)
        else:
            push(line, word)
            if line.count > 1 and opens_comment(word):
                comment = min(comment, at)
        at = skip_blanks(at + word.length)
    for gap in (0, FIRST_NAME - 1, SECOND_NAME - 2, SECOND_NAME - 1, SECOND_NAME + NAME_WIDTH):
        at = forward(line.start, gap)
        if at < comment and at[0] != c' ':
            return False
    return line.count > 0


cdef const char* end_of_card(const char* start) noexcept:
    """The end of the line, or the start of its sequence number."""
    cdef const char* number = forward(start, CARD_WIDTH)
    cdef const char* end = end_of_line(number)
    cdef Word tail = trimmed(number, end)
    if tail.length and tail.start + tail.length - number <= NAME_WIDTH and (number - 1)[0] == c' ':
        return number if end_of_word(tail.start) == tail.start + tail.length else end
    return end


cdef void drop_sequence_number(Line* line) noexcept:
    if line.count and line.words[line.count - 1].start >= end_of_card(line.start):
        line.count -= 1


cdef bint first_name_is_blank(const Line* line) noexcept:
    cdef Py_ssize_t indent = line.words[0].start - line.start
    return indent >= FIRST_NAME + NAME_WIDTH or memchr(line.start, c'\t', indent) != NULL


cdef bint read_number(Word word, double* value) except -1:
    cdef bint signed = word.start[0] in b"+-"
    cdef Word size = Word(word.start + signed, word.length - signed)
    if size.length == 0 or scan_number(size.start, True, value) != size.start + size.length:
        if not spells_infinity(size):
            return False
        value[0] = INFINITY
    if word.start[0] == c'-':
        value[0] = -value[0]
    return True
