"""The dashboard and the command line. The names below are public; the rest may change."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

# Each function imports late, because a server must set its BLAS threads before numpy is loaded.
if TYPE_CHECKING:
    from dash import Dash

    from nlcl_core import Scenario, Solution

__all__ = ["animate", "cached_solve", "create_app", "plot"]


def create_app(views: Mapping[str, Any] | None = None) -> "Dash":
    """The dashboard as a Dash app. `views` maps the titles of further tabs to their components.

    docs/extending.md lists the properties that its callbacks can read and write.
    """
    from nlcl_app.server import build_app

    return build_app(views=views)


def cached_solve(scenario: "Scenario") -> "Solution":
    """`scenario.solve()`, but through the server's cache, within its limits and in its turn.

    Outside a callback it uses the cache and the limits that the NLCL_* variables name.
    """
    from nlcl_app.server import solve_in_turn

    return solve_in_turn(scenario)


def plot(result: object) -> Any:
    """A Plotly figure of a Solution, a Traffic, a Fit, a CarPaths or any study's result."""
    from nlcl_app import notebook

    return notebook.plot(result)


def animate(scenario: "Scenario | Solution") -> Any:
    """A Plotly figure with Play and a time slider: a scenario's three models, or one run."""
    from nlcl_app import notebook

    return notebook.animate(scenario)
