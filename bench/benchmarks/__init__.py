"""The asv suite. It shares the workloads with the scripts in the folder above."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
