"""Reading people's files: profiles and recorded traffic."""

from nlcl_core.measured.hints import HINTS, ROLES, Understanding
from nlcl_core.measured.profiles import parse_profile, read_profile
from nlcl_core.measured.recordings import parse_traffic, read_traffic
from nlcl_core.measured.traffic import Traffic, after_holes
from nlcl_core.measured.trajectories import MIRRORED
from nlcl_core.measured.undercounts import find_undercount
from nlcl_core.measured.units import UnclearError, listed

__all__ = [
    "HINTS",
    "MIRRORED",
    "ROLES",
    "Traffic",
    "UnclearError",
    "Understanding",
    "after_holes",
    "find_undercount",
    "listed",
    "parse_profile",
    "parse_traffic",
    "read_profile",
    "read_traffic",
]
