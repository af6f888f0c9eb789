"""What is solved: laws, kernels, initial data, the road and what stands on it."""

from nlcl_core.problem.diagram import Diagram
from nlcl_core.problem.ends import Ends, about_an_end, steady
from nlcl_core.problem.initial import (
    Points,
    Profile,
    as_points,
    as_profile,
    grid_means,
    straight_profile,
    table_profile,
)
from nlcl_core.problem.kernels import NAMED_KERNELS, Kernel, Shape, named_shape, shape_of
from nlcl_core.problem.laws import SATURATION_VANISHES, Laws
from nlcl_core.problem.model import MEMORIES, Model
from nlcl_core.problem.objects import Light, Objects, Ramp, Zone, naming, object_name, reworded
from nlcl_core.problem.outcome import ABOVE_CFL, Cost, Outcome, Record
from nlcl_core.problem.problem import (
    FEATURES,
    ROAD_OBJECTS,
    SATURATION,
    SECTION,
    WIDER_TERMS,
    Problem,
    as_time_step,
    density_bounds,
    features_of,
    laws_on_road,
)
from nlcl_core.problem.road import Road
from nlcl_core.problem.sampled_law import SampledLaw
from nlcl_core.problem.steepness import identity, parts_of
from nlcl_core.problem.stopping import (
    Slowing,
    critical_density,
    firm_saturation,
    jam_density,
    saturates_in_time,
    slowing_of,
)
from nlcl_core.problem.window import function_cut, table_cut

__all__ = [
    "ABOVE_CFL",
    "FEATURES",
    "MEMORIES",
    "NAMED_KERNELS",
    "ROAD_OBJECTS",
    "SATURATION",
    "SATURATION_VANISHES",
    "SECTION",
    "WIDER_TERMS",
    "Cost",
    "Diagram",
    "Ends",
    "Kernel",
    "Laws",
    "Light",
    "Model",
    "Objects",
    "Outcome",
    "Points",
    "Problem",
    "Profile",
    "Ramp",
    "Record",
    "Road",
    "SampledLaw",
    "Shape",
    "Slowing",
    "Zone",
    "about_an_end",
    "as_points",
    "as_profile",
    "as_time_step",
    "critical_density",
    "density_bounds",
    "features_of",
    "firm_saturation",
    "function_cut",
    "grid_means",
    "identity",
    "jam_density",
    "laws_on_road",
    "named_shape",
    "naming",
    "object_name",
    "parts_of",
    "reworded",
    "saturates_in_time",
    "shape_of",
    "slowing_of",
    "steady",
    "straight_profile",
    "table_cut",
    "table_profile",
]
