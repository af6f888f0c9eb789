"""The page as a Dash layout, and the configuration that the browser's scripts start from."""

from dataclasses import asdict
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from nlcl_app.page.layout.dialogs import dialogs
from nlcl_app.page.layout.header import header
from nlcl_app.page.layout.sidebar import sidebar
from nlcl_app.page.layout.stage import stage
from nlcl_app.page.presets import EXAMPLES, SWEEP_VALUES
from nlcl_app.settings import MOST_STUDY_VALUES, Settings
from nlcl_app.styles import PLAIN_NAMES, QUANTITIES, ROAD_COLOURS, STYLES
from nlcl_core.formula import SYMBOLS
from nlcl_core.scenario import DEFAULTS, LONGEST_QUERY, SCREEN_KEYS, TRACKING_KEYS
from nlcl_core.studies import DEFAULT_ETAS, DEFAULT_GRIDS

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
{head}
{%css%}
</head>
<body>
<noscript>nlcl draws in the browser, so it needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>
"""


def page(settings: Settings, lessons: list[dict[str, Any]]) -> Component:
    config = {
        "api": f"{settings.url_prefix}_nlcl/",
        "defaults": {"scenario": dict(DEFAULTS), "screen": SCREEN_KEYS},
        "trackingKeys": TRACKING_KEYS,
        "longestQuery": LONGEST_QUERY,
        "styles": {name: asdict(style) for name, style in STYLES.items()},
        "plainNames": PLAIN_NAMES,
        "roadColours": ROAD_COLOURS,
        "quantities": QUANTITIES,
        "symbols": SYMBOLS,
        "examples": EXAMPLES,
        "lessons": lessons,
        "studyValues": {**SWEEP_VALUES, "grids": DEFAULT_GRIDS, "etas": DEFAULT_ETAS},
        "mostStudyValues": MOST_STUDY_VALUES,
        "fileBytes": settings.limits["file_bytes"],
        "embedOrigins": settings.embed_origins,
    }
    parts = [header(lessons), sidebar(), stage(), *dialogs(), dcc.Store(id="config", data=config)]
    return html.Div(parts, id="lab")
