"""The views' layouts. Each here is drawn by the script of the same name in assets/js/views."""

from nlcl_app.page.views import compare, measured, spacetime, sweep
from nlcl_app.page.views.view import Offer, View, users_views

__all__ = ["FIRST_VIEWS", "LAST_VIEWS", "Offer", "View", "users_views"]

# The studies of nlcl_app/studies stand between these.
FIRST_VIEWS = (
    View("compare", "Compare", compare.layout, has_player=True),
    View("spacetime", "Space–time", spacetime.layout, has_player=True),
    View("sweep", "Sweep", sweep.layout, has_player=True),
)
LAST_VIEWS = (View("measured", "Measured", measured.layout, sets="dx"),)
