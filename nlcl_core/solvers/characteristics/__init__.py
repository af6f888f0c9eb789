"""The method of characteristics: markers, their motion and their look-ahead."""

from nlcl_core.solvers.characteristics.cells import Cells
from nlcl_core.solvers.characteristics.motion import Characteristics
from nlcl_core.solvers.characteristics.trail import Trail

__all__ = ["Cells", "Characteristics", "Trail"]
