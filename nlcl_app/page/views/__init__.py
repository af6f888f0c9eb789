"""The views' layouts. Each is drawn by the script of the same name in assets/js/views."""

from collections.abc import Callable

from dash.development.base_component import Component

from nlcl_app.page.views import compare, convergence, limit, measured, spacetime, sweep

VIEWS: dict[str, tuple[str, Callable[[], list[Component]]]] = {
    "compare": ("Compare", compare.layout),
    "spacetime": ("Space–time", spacetime.layout),
    "sweep": ("Sweep", sweep.layout),
    "convergence": ("Convergence", convergence.layout),
    "limit": ("Local limit", limit.layout),
    "measured": ("Measured", measured.layout),
}
