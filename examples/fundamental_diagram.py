"""One more tab: the run's fundamental diagram. Run this file, and open the address it prints."""

import numpy as np
import plotly.graph_objects as go
from dash import Input, Output, dcc

from nlcl_app import cached_solve, create_app
from nlcl_core import Scenario

app = create_app(views={"Fundamental diagram": dcc.Graph(id="diagram")})


@app.callback(Output("diagram", "figure"), Input("scenario", "data"), Input("time", "value"))
def draw(keys, time):
    scenario = Scenario(**keys)
    figure = go.Figure()
    # In the local (LWR) model the flow depends on the density alone. Looking ahead opens a loop.
    for model in ["local", "general"]:
        run = cached_solve(scenario.replace(model=model))
        frame = np.abs(run.t - time).argmin()
        figure.add_scatter(x=run.density[frame], y=run.flux[frame], mode="markers", name=model)
    return figure.update_layout(
        template="simple_white",
        title=f"Every cell of the road at t = {time:g}",
        xaxis_title="density q",
        yaxis_title="flow qv",
    )


if __name__ == "__main__":
    app.run(debug=True)
