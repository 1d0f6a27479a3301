# The sparse back end is large enough for a folder of its own.

from minorant._linalg.sparse.backend cimport sparse_backend

register("sparse", Choice(sparse_backend(), sparse_backend(), SPARSE))
