"""The largest files that are read. docs/formats.md states the same figures."""

TEXT_BYTES = 4_000_000_000  # so that line numbers and the count of entries fit in 32 bits
LINE_BYTES = 128_000_000  # some tools write a whole objective on one line
NAME_BYTES = 4_096  # other readers stop at 255
DIMENSION = 200_000_000  # rows, and columns

# Up to this size a compressed file is expanded without question.
TRUSTED_BYTES = 256_000_000
EXPANSION = 300  # beyond that size, text per compressed byte; real models stay well below 100
