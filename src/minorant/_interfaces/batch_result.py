"""The name by which pickles of a `BatchResult` find their reader."""

from minorant._batch.result import restore_batch

__all__ = ["restore_batch"]
