"""The dashboard and the command line. `animate` is the public interface; the rest may change."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nlcl_core import Scenario

__all__ = ["animate"]


def animate(scenario: "Scenario") -> Any:
    """The three models side by side, as a Plotly figure with a play button and a time slider."""
    # Imported late, because a server must set its BLAS threads before numpy is loaded.
    from nlcl_app.exports import Request
    from nlcl_app.exports.animation import animated_figure

    return animated_figure(Request(scenario))
