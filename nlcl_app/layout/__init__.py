"""The page as a Dash layout, and the configuration that the browser's scripts start from."""

from dataclasses import asdict
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from nlcl_app.exports.request import MOST_STUDY_VALUES
from nlcl_app.layout.dialogs import dialogs
from nlcl_app.layout.header import header
from nlcl_app.layout.sidebar import sidebar
from nlcl_app.layout.stage import stage
from nlcl_app.presets import EXAMPLES, SWEEP_VALUES
from nlcl_app.settings import Settings
from nlcl_app.styles import QUANTITIES, STYLES
from nlcl_core import links
from nlcl_core.formula.vocabulary import SYMBOLS
from nlcl_core.scenario import DEFAULTS
from nlcl_core.studies.convergence import DEFAULT_GRIDS
from nlcl_core.studies.local_limit import DEFAULT_ETAS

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
        "defaults": {"scenario": dict(DEFAULTS), "screen": links.SCREEN_KEYS},
        "trackingKeys": links.TRACKING_KEYS,
        "longestQuery": links.LONGEST_QUERY,
        "styles": {name: asdict(style) for name, style in STYLES.items()},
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
