STEP_RULES: tuple[str, ...]
