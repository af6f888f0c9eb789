"""The page as a Dash layout, and the configuration that the browser's scripts start from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app import styles
from nlcl_app.page.layout.dialogs import dialogs
from nlcl_app.page.layout.header import header
from nlcl_app.page.layout.sidebar import sidebar
from nlcl_app.page.layout.stage import stage
from nlcl_app.page.presets import EXAMPLES
from nlcl_app.page.properties import FIRST_VALUES, PROPERTIES, stores
from nlcl_app.page.real_roads import NEW_ROAD
from nlcl_app.page.units import unit_tables
from nlcl_app.page.views import View
from nlcl_app.page.widgets import Start
from nlcl_app.settings import Settings
from nlcl_core.formula import SYMBOLS
from nlcl_core.scenario import DEFAULTS, LONGEST_QUERY, SCREEN_KEYS, TRACKING_KEYS
from nlcl_core.solvers import METHODS


def page(settings: Settings, lessons: list[dict[str, Any]], views: Sequence[View]) -> Component:
    config = {
        "views": {
            view.name: {"drawnBy": view.drawn_by, "sets": view.sets, "reads": view.reads}
            for view in views
        },
        "properties": {
            name: {"name": kind, "value": FIRST_VALUES[name]} for name, kind in PROPERTIES.items()
        },
        "defaults": {"scenario": dict(DEFAULTS), "screen": SCREEN_KEYS},
        "trackingKeys": TRACKING_KEYS,
        "longestQuery": LONGEST_QUERY,
        "styles": {name: asdict(style) for name, style in styles.STYLES.items()},
        "plainNames": styles.PLAIN_NAMES,
        "roadColours": styles.ROAD_COLOURS,
        "roadNames": styles.ROAD_NAMES,
        "colourScales": styles.COLOUR_SCALES,
        "jammed": styles.JAMMED,
        "orderedColours": styles.ORDERED_COLOURS,
        "mapInk": styles.MAP_INK,
        "quantities": styles.QUANTITY_NAMES,
        "symbols": SYMBOLS,
        "units": unit_tables(),
        "examples": EXAMPLES,
        "newRoad": NEW_ROAD,
        "lessons": lessons,
        "ownTimeStep": [name for name, method in METHODS.items() if not method.is_on_a_grid],
        "fileBytes": settings.limits["file_bytes"],
        "embedOrigins": settings.embed_origins,
    }
    parts = [header(lessons, views), sidebar(), stage(views), *dialogs(), *stores(), Start(config)]
    # Dash would count every click on the page, and tell each component of it.
    lab = html.Div(parts, id="lab", disable_n_clicks=True)
    for name, count in Counter(map(str, ["lab", *lab])).items():
        if count > 1:
            raise ValueError(f"The id {name!r} is in use on the page already. Choose another.")
    return html.Div([lab])  # what a user appends goes beneath the lab, and not into its grid
