"""Exports made in this process, as the Download menu would ask for them."""

import io
from types import SimpleNamespace
from xml.etree import ElementTree

from nlcl_app.exports import Request, figures, subjects_with, write_export
from nlcl_app.studies import study_writers
from nlcl_core import Scenario

WRITERS = study_writers()
TABLES = subjects_with(WRITERS)
FIGURES = figures.FIGURES | {one.subject: one.make for one in WRITERS if one.kind == "figure"}
SMALL = Scenario(dx=0.02, frames=5)
# 1 stands for 500 m, 45 km/h, 40 s, 150 veh/km, 6750 veh/h and 75 vehicles.
STREET = Scenario(
    units={"length": 500, "speed": 45, "density": 150},
    parameters={"wait": 0.75},
    road="section",
    x_min=0,
    x_max=1,
    initial=0.2,
    upstream=0.3,
    lights=[{"x": 0.6, "red": "wait", "green": 0.5}],
    zones=[{"start": 0.1, "end": 0.2, "limit": 0.6}],
    ramps=[{"start": 0.8, "end": 0.9, "rate": -0.1}],
    eta=0.1,
    dx=0.02,
    t_end=1.5,
    frames=7,
)


def request_for(scenario, subject, real_units=False, with_warnings=False, **screen):
    solver = SimpleNamespace(solve=Scenario.solve, checkpoint=lambda: None)
    wish = {"screen": screen, "subject": subject, "real_units": real_units}
    return Request.from_screen(scenario, wish | {"with_warnings": with_warnings}, solver)


def exported(scenario, name, **screen):
    """The bytes of a file such as sweep.csv."""
    (subject, extension), file = name.split("."), io.BytesIO()
    write_export(request_for(scenario, subject, **screen), subject, extension, file, WRITERS)
    return file.getvalue()


def words(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join(" ".join(text.itertext()) for text in texts)
