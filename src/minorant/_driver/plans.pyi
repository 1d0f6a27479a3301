ENGINE_NAMES: list[str]
