"""The modules that BuTools' own imports bring along, and that scripts use without importing them."""

import importlib
import importlib.util
import warnings

import numpy as np

with warnings.catch_warnings():
    warnings.simplefilter("ignore", PendingDeprecationWarning)
    ml = importlib.import_module("numpy.matlib")
la = importlib.import_module("scipy.linalg" if importlib.util.find_spec("scipy") else "numpy.linalg")
math = importlib.import_module("math")

__all__ = ["la", "math", "ml", "np"]
