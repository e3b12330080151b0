"""Wind-turbine fatigue loads from a load response model, with exact gradients.

`Model` gives the loads at given conditions. `Site` gives the lifetime loads of a
farm, and its `Evaluator` does so for any layout, quickly enough for an optimiser.
It also gives the net energy, as `EnergyEvaluator` does without a load model.
"""

from ._library import ClosedError, LrmError, LrmWarning
from ._flow import Flow
from ._model import Input, Model, Output
from ._site import EnergyEvaluator, Evaluator, Site

__all__ = [
    "ClosedError", "EnergyEvaluator", "Evaluator", "Flow", "Input", "LrmError", "LrmWarning", "Model", "Output", "Site",
]
