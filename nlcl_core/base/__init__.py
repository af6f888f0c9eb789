"""Errors, arrays, limits, quadrature and safe writing: what every layer may use."""

from nlcl_core.base.arrays import (
    Array,
    Composed,
    Function,
    Progress,
    aligned_zeros,
    cells_of,
    for_a_loop,
    on_arrays,
)
from nlcl_core.base.end_points import with_limits
from nlcl_core.base.errors import (
    InputError,
    finite,
    one_of,
    positive,
    quoted,
    suggestion,
    whole,
    within,
)
from nlcl_core.base.files import decode, read_bytes, replacing, require_file_size
from nlcl_core.base.quadrature import (
    SAMPLES,
    cell_means,
    evaluate,
    find_jumps,
    gauss_rule,
    refine_peak,
    survey,
)
from nlcl_core.base.size_limits import TooLargeError, limit, limits, require

__all__ = [
    "SAMPLES",
    "Array",
    "Composed",
    "Function",
    "InputError",
    "Progress",
    "TooLargeError",
    "aligned_zeros",
    "cell_means",
    "cells_of",
    "decode",
    "evaluate",
    "find_jumps",
    "finite",
    "for_a_loop",
    "gauss_rule",
    "limit",
    "limits",
    "on_arrays",
    "one_of",
    "positive",
    "quoted",
    "read_bytes",
    "refine_peak",
    "replacing",
    "require",
    "require_file_size",
    "suggestion",
    "survey",
    "whole",
    "with_limits",
    "within",
]
