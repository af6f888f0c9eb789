"""A user's program: views, a wrapped layout, and callbacks on every shared property."""

import json

import plotly.express as px
import plotly.graph_objects as go
from dash import Input, Output, State, callback, dcc, html, no_update

from nlcl_app import cached_solve, create_app
from nlcl_core import Scenario

PROPERTIES = ["epsilon", "alpha", "eta", "dx", "time"]
parts = [
    dcc.Input(id="amount", type="number"),
    dcc.Dropdown(["open", "ring"], "open", id="choice"),
    dcc.Slider(0, 1, value=0.5, id="share-of"),
    dcc.Markdown("$q^2$ and **bold**", id="words", mathjax=True),
    dcc.Tabs([dcc.Tab(html.P("First"), label="One"), dcc.Tab(html.P("Second"), label="Two")]),
    html.Iframe(srcDoc="<p>framed</p>", id="framed", title="A frame"),
    dcc.Graph(figure=go.Figure(go.Surface(z=[[1, 2], [3, 4]])), id="surface"),
    dcc.Graph(figure=px.imshow([[1, 2], [3, 4]]), id="image"),
]
app = create_app(views={"Flow": dcc.Graph(id="flow"), "Größe & <b>more": parts})
beside = [
    dcc.Input(id="order", debounce=True),
    html.Pre(id="heard", children="[]"),
    html.P(id="doubled"),
]
app.layout = html.Div([html.Div(beside, id="beside"), app.layout])


@app.callback(Output("flow", "figure"), Input("scenario", "data"))
def draw(keys):
    run = cached_solve(Scenario(**keys))
    return {"data": [{"x": run.density[-1], "y": run.flux[-1], "mode": "markers", "name": "flow"}]}


app.clientside_callback(
    "(amount) => 2 * (amount ?? 0)", Output("doubled", "children"), Input("amount", "value")
)


@callback(
    Output("heard", "children"),
    Input("scenario", "data"),
    *(Input(name, "value") for name in PROPERTIES),
    State("heard", "children"),
)
def listen(keys, *values):
    *numbers, heard = values
    return json.dumps(
        [*json.loads(heard), {"keys": keys, **dict(zip(PROPERTIES, numbers, strict=True))}]
    )


@app.callback(
    output={
        "scenario": Output("scenario", "data"),
        "view": Output("open-view", "data"),
        **{name: Output(name, "value") for name in PROPERTIES},
    },
    inputs=[Input("order", "value")],
    prevent_initial_call=True,
)
def obey(order):
    return dict.fromkeys(["scenario", "view", *PROPERTIES], no_update) | json.loads(order)


if __name__ == "__main__":
    app.run()
