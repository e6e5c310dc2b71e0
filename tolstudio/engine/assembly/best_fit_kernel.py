"""The best fit as machine code. Importing this module loads numba, and may compile for some seconds."""

from tolstudio.engine.assembly.best_fit import SIGNATURE, fit_each
from tolstudio.engine.compiling import kernel

compiled = kernel(SIGNATURE)(fit_each)
