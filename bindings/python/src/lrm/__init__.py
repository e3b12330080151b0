"""Wind-turbine fatigue loads from a load response model, with exact gradients.

`Model` gives the loads at given conditions. `Site` gives the lifetime loads of a
farm, and its `Evaluator` does so for any layout, quickly enough for an optimiser.
"""

from ._library import ClosedError, LrmError, LrmWarning
from ._model import Input, Model, Output
from ._site import Evaluator, Site

__all__ = ["ClosedError", "Evaluator", "Input", "LrmError", "LrmWarning", "Model", "Output", "Site"]
