LINEAR_SOLVERS: list[str]
