"""Linear stability: whether a small wave on uniform traffic grows."""

from nlcl_core.studies.waves.stability import Stability, StabilityMap, stability, stability_map

__all__ = ["Stability", "StabilityMap", "stability", "stability_map"]
