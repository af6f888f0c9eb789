"""The middle of the page: the lesson, the views, the player and the status line."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.layout.roadside import popup
from nlcl_app.page.views import View
from nlcl_app.page.widgets import attributes, button, menu, native_input, select, switch
from nlcl_app.styles import QUANTITY_NAMES

_CURVE_VIEWS = "compare spacetime sweep"


def stage(views: Sequence[View]) -> Component:
    tabs = [
        button(
            view.title,
            f"tab-{view.name}",
            role="tab",
            data_view=view.name,
            aria_controls=f"view-{view.name}",
        )
        for view in views
    ]
    sections = [
        html.Section(
            view.layout(),
            id=f"view-{view.name}",
            className="view users" if view.drawn_by == "user" else "view",
            role="tabpanel",
            hidden=True,
            disable_n_clicks=True,
            **attributes(aria_labelledby=f"tab-{view.name}"),
        )
        for view in views
    ]
    tab_list = html.Div(tabs, role="tablist", **attributes(aria_label="Views"))
    foot = [html.Div(id="message", role="status"), _player(views)]
    return html.Main(
        [
            _lesson(),
            html.Div([tab_list, _tools()], className="toolbar"),
            _start_here(),
            *sections,
            popup(),
            html.Div(foot, className="foot"),
            html.P(id="status", **attributes(data_views="compare spacetime")),
        ]
    )


def _start_here() -> Component:
    words = (
        "The curves show how dense traffic is along a road, some time after the grey jam. "
        "Cars drive to the right."
    )
    return html.Section(
        [
            html.P(words),
            button("Play it", "start-play", "primary"),
            button("First lesson", "start-lesson"),
            button("✕", "start-close", aria_label="Dismiss this introduction"),
        ],
        id="start-here",
        hidden=True,
        **attributes(aria_label="Start here"),
    )


def _tools() -> Component:
    quantities = {key: name.capitalize() for key, name in QUANTITY_NAMES.items()}
    all_models = button("All models", "show-models", hidden=True, title="Show the hidden models")
    comparing = [
        button("Reset zoom", "reset-zoom", hidden=True),
        button("Add…", "road-add", hidden=True, title="A light, a limit, a ramp or a counter"),
        button("Pin", "pin", aria_pressed="false", title="Keep these curves, then move a slider"),
    ]
    return html.Div(
        [
            html.Span(id="badge"),
            html.Div(all_models, className="tools", **attributes(data_views="compare spacetime")),
            html.Div(comparing, className="tools", **attributes(data_views="compare")),
            select(
                "screen-show",
                quantities,
                data_screen="show",
                data_views=_CURVE_VIEWS,
                aria_label="Quantity shown",
            ),
        ],
        className="tools",
    )


def _options() -> Component:
    speeds = {"0.25": "¼×", "0.5": "½×", "1": "1×", "2": "2×", "4": "4×"}
    layers = [
        switch("Overlay the models", "overlay", "All models in one panel"),
        switch("Cars", "cars", "A road under each panel"),
        switch("Local model, dashed", "local", "Drivers who do not look ahead at all"),
        switch("Both methods", "both", "Adds another numerical method as a thin line"),
        html.Hr(),
    ]
    options = [
        html.Div(layers, **attributes(data_views="compare")),
        switch("Loop", "loop", "Start again at the end"),
        html.Label(
            ["Playing speed", select("screen-speed", speeds, data_screen="speed")],
            className="switch",
        ),
    ]
    return menu("Options", "layers", options)


def _player(views: Sequence[View]) -> Component:
    return html.Div(
        [
            button("Play", "play", "primary"),
            native_input("time", "range", min=0, max=100, step=1, aria_label="Time"),
            html.Span(id="clock"),
            _options(),
        ],
        className="player",
        **attributes(data_views=" ".join(view.name for view in views if view.has_player)),
    )


def _lesson() -> Component:
    steering = [
        button("Back", "lesson-back"),
        html.Span(id="lesson-place"),
        button("Next", "lesson-next", "primary"),
        button("✕", "lesson-close", aria_label="Leave the lesson"),
    ]
    task = [
        html.P([html.Strong("Try it. "), html.Span(id="lesson-try")]),
        html.Details([html.Summary("Answer"), html.P(id="lesson-answer")], id="lesson-reveal"),
    ]
    words = [
        html.P(id="lesson-text"),
        html.P(id="lesson-step", **attributes(aria_live="polite")),
        html.Div(task, id="lesson-task"),
    ]
    return html.Section(
        [
            html.H2([html.Small(id="lesson-title"), html.Span(id="lesson-question")]),
            html.Div(steering, className="buttons"),
            html.Div(words, className="lesson-words"),
        ],
        id="lesson",
        hidden=True,
        **attributes(aria_label="Lesson"),
    )
