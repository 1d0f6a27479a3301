"""The studies of `modelling_tools.py`, one module for each tool."""
