"""The registry of methods. Whatever names, offers or chooses a method reads it here."""

from collections.abc import Iterable
from dataclasses import dataclass

from nlcl_core.problem import FEATURES, WIDER_TERMS
from nlcl_core.solvers.characteristics import Characteristics
from nlcl_core.solvers.grid import Scheme
from nlcl_core.solvers.schemes.godunov import Godunov
from nlcl_core.solvers.schemes.lax_friedrichs import LaxFriedrichs
from nlcl_core.solvers.schemes.muscl import Muscl


@dataclass(frozen=True)
class Method:
    title: str
    solver: type[Scheme] | type[Characteristics]
    order: int  # of convergence, on smooth data
    # Cells within η, below which its numerical diffusion passes for the local limit.
    cells_to_resolve: int = 20
    refuses: frozenset[str] = frozenset()  # some of FEATURES

    def __post_init__(self) -> None:
        if unknown := self.refuses - FEATURES:
            raise ValueError(
                f"{sorted(unknown)} cannot be refused. Use some of {sorted(FEATURES)}."
            )

    @property
    def is_on_a_grid(self) -> bool:
        return issubclass(self.solver, Scheme)


# The names are in lower case.
METHODS: dict[str, Method] = {
    "godunov": Method("Godunov", Godunov, order=1),
    "characteristics": Method(
        "Characteristics", Characteristics, order=3, cells_to_resolve=5, refuses=FEATURES
    ),
    "lax-friedrichs": Method(
        "Lax–Friedrichs",
        LaxFriedrichs,
        order=1,
        cells_to_resolve=40,
        refuses=frozenset(WIDER_TERMS),
    ),
    "muscl": Method("MUSCL", Muscl, order=2, cells_to_resolve=10),
}
DEFAULT_METHOD = "godunov"


def methods_that_take(features: frozenset[str]) -> tuple[str, ...]:
    return tuple(name for name, method in METHODS.items() if not method.refuses & features)


def by_sharpness(names: Iterable[str]) -> list[str]:
    """From the sharpest method to the one that smears most."""
    return sorted(names, key=lambda name: (-METHODS[name].order, METHODS[name].cells_to_resolve))
