"""The controls for a scenario: four sliders, and folds for the rest."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.layout import roadside
from nlcl_app.page.presets import FORMULAS
from nlcl_app.page.widgets import attributes, button, native_input, plot, problem, select
from nlcl_app.styles import PLAIN_NAMES, STYLES, WIDER_SYMBOLS
from nlcl_core.formula import PARAMETERS, SYMBOLS
from nlcl_core.scenario import CHOICES, WIDER_SLIDERS

# The key's name, what it means on the road, and the slider's ends and step.
_SLIDERS = {
    "epsilon": (
        "Misjudged density",
        "Below 0, traffic looks thinner to drivers than it is; above 0, denser.",
        (-1, 1, 0.01),
    ),
    "alpha": (
        "Density or speed",
        "At 1 drivers watch how dense traffic is; at 0, how slowly it moves.",
        (0, 1, 0.01),
    ),
    "eta": ("Look-ahead", "How far down the road drivers look.", (0.01, 1, 0.01)),
    # This slider holds −log10(Δx).
    "dx": ("Grid", "The width of a cell. Finer is sharper, and slower.", (1.3, 3.6, 0.1)),
    # The page sets the upper ends of these two, which depend on the units and on η.
    "reaction_time": (
        "Reaction time",
        "How long drivers take to respond. If it is long, jams arise from nothing.",
        (0, 0.5, 0.005),
    ),
    "look_behind": (
        "Look-behind",
        "Moves the stretch that drivers watch back by this much, at most by η.",
        (0, 0.5, 0.005),
    ),
}
_SYMBOLS = SYMBOLS | WIDER_SYMBOLS


def sidebar() -> Component:
    folds = [
        _fold("On the road", "objects-fold", roadside.objects(), hidden=True),
        _fold("Model", "model-fold", [*_model(), *_wider()]),
        _fold("Road and start", "road-fold", _road()),
        _fold("Numerics", "numerics-fold", _numerics()),
        _fold("Theorems", "theorems-fold", [html.Div(id="theorems")]),
    ]
    sliders = html.Div(
        [*map(_slider, PARAMETERS), html.Div(id="wider-sliders"), html.Div(id="own-sliders")],
        className="sliders",
    )
    return html.Aside(
        [_edits(), roadside.short_form(), sliders, *folds], **attributes(aria_label="Scenario")
    )


def _edits() -> Component:
    return html.Div(
        [
            button("Undo", "undo", title="Take back the last edit (Ctrl+Z)"),
            button("Redo", "redo", title="Make it again (Ctrl+Shift+Z or Ctrl+Y)"),
            button("Reset", "reset", title="Return to the defaults. Undo brings your work back."),
        ],
        className="edits",
    )


def _slider(key: str) -> Component:
    name, meaning, (low, high, step) = _SLIDERS[key]
    described = f"{key}-meaning {key}-error"
    box = native_input(
        f"{key}-value",
        data_key=key,
        aria_label=f"Exact value of {_SYMBOLS[key]}",
        aria_describedby=described,
    )
    return html.Div(
        [
            html.Label(
                [name, html.Span(_SYMBOLS[key], className="symbol"), _unit(key)], htmlFor=key
            ),
            box,
            native_input(key, "range", min=low, max=high, step=step, aria_describedby=described),
            html.P(meaning, id=f"{key}-meaning", className="meaning"),
            html.P(f"No effect now: no formula uses {_SYMBOLS[key]}.", className="idle-reason"),
            html.P("No effect in this view, which sets it itself.", className="study-reason"),
            problem(key),
        ],
        id=f"{key}-control",
        className="slider",
    )


def _fold(title: str, element_id: str, parts: list[Any], *, hidden: bool = False) -> Component:
    content = [html.Summary(title), html.Div(parts)]
    return html.Details(content, id=element_id, className="fold", hidden=hidden)


def _unit(key: str) -> Component:
    return html.Small(className="unit", **attributes(data_unit_of=key))


def _formula(key: str, label: str, meaning: Any) -> Component:
    presets = {"": "Choose…", **{text: name for name, text in FORMULAS[key].items()}}
    return html.Div(
        [
            html.Label([label, _unit(key)], htmlFor=key),
            select(f"{key}-preset", presets, data_fills=key, aria_label=f"Ready-made: {label}"),
            native_input(key, data_key=key, aria_describedby=f"{key}-meaning {key}-error"),
            problem(key),
            html.Div(id=f"{key}-typeset", className="typeset"),
            html.P(meaning, id=f"{key}-meaning", className="meaning"),
        ],
        className="formula",
    )


def _field(key: str, label: str, meaning: Any, options: dict[str, str] | None = None) -> Component:
    links = {"data_key": key, "aria_describedby": f"{key}-meaning {key}-error"}
    return html.Div(
        [
            html.Label([label, _unit(key)], htmlFor=key),
            select(key, options, **links) if options else native_input(key, "text", **links),
            html.P(meaning, id=f"{key}-meaning", className="meaning"),
            problem(key),
        ],
        id=f"{key}-control",
        className="field",
    )


def _either(bare: str, real: str) -> list[Component]:
    """Words for a scenario in the model's units, and for one in real units."""
    return [html.Span(bare, className="without-units"), html.Span(real, className="in-units")]


def _model() -> list[Component]:
    sketches = {"v1": "V1(w)", "v2": "V2(q)", "kernel": "γ(s)", "flux": "uniform flow"}
    return [
        _formula("v1", "Speed law V1(w)", "The speed that a driver picks from the average w."),
        _formula(
            "v2",
            "Reading V2(q)",
            "What a driver reads from the density q. p is the perceived density, q + ε q(1 − q).",
        ),
        _formula(
            "kernel",
            "Kernel γ(s)",
            "The weight of the road y = s·η ahead, for s from 0 to 1. Write it in s or in y. "
            "It is scaled to mass 1.",
        ),
        html.Div(
            [
                html.Figure([html.Figcaption(caption), plot(f"sketch-{key}")])
                for key, caption in sketches.items()
            ],
            className="sketches",
        ),
        _field(
            "compare",
            "Special cases",
            "Same law: all three agree on uniform traffic. Same V1: the special cases read the "
            "road perfectly.",
            {"same-law": "Same law", "same-v1": "Same V1"},
        ),
        _field(
            "model",
            "Single model",
            "The one that Sweep, Convergence and one-model downloads use.",
            {model: f"{words} ({STYLES[model].label})" for model, words in PLAIN_NAMES.items()},
        ),
    ]


def _wider() -> list[Component]:
    return [
        html.H2("Beyond the paper", id="wider-title"),
        html.Div([*map(_slider, WIDER_SLIDERS)], id="folded-sliders"),
        _field(
            "memory",
            "Memory",
            "How the reaction time acts: drivers adapt gradually, or respond to what they saw "
            "exactly τ ago. It has no effect while τ is 0.",
            {"exponential": "Exponential", "delay": "Pure delay"},
        ),
        _formula(
            "saturation",
            "Saturation f(q)",
            "Multiplies the speed, by the density where the car is. If it is 0 in a full jam, "
            "drivers never run into one.",
        ),
    ]


def _road() -> list[Component]:
    given = (
        "The density before the section. A number, a formula in t, a table such as {}, or initial."
    )
    arriving = _either(given.format("[[0, 0.2], [1, 0.5]]"), given.format("[[0, 20], [60, 40]]"))
    ends = [
        _field("upstream", "Arriving", arriving),
        _field("downstream", "Beyond", "The density after it, given in the same way."),
    ]
    return [
        roadside.new_road(),
        _formula(
            "initial",
            "Start q0(x)",
            _either(
                "The density at t = 0: from 0, an empty road, to 1, bumper to bumper.",
                "The density at t = 0: a number, or a formula with its units, such as "
                "(20 + 40*(x > 500 m)) veh/km.",
            ),
        ),
        html.Div([button("Draw…", "draw"), button("Upload…", "upload")], className="buttons"),
        _field(
            "road",
            "Road",
            "An open road goes on beyond the picture. On a ring, its two ends are joined. "
            "A section is the whole road, fed at one end.",
            {"open": "Open", "ring": "Ring", "section": "Section"},
        ),
        html.Div(ends, id="section-ends", hidden=True),
        _field("x_min", "Road from", "Where the picture begins. Cars come from this end."),
        _field("x_max", "Road to", "Where it ends."),
        _field("t_end", "Final time", "How long the run lasts."),
        roadside.add_buttons(named=True),
        roadside.units(),
    ]


def _numerics() -> list[Component]:
    return [
        _field(
            "method",
            "Method",
            "Godunov is the paper's scheme, and smears jumps; Lax–Friedrichs smears them more, "
            "MUSCL less. Characteristics follows the cars and keeps jumps sharp, but takes no "
            "section, light, limit or ramp. Only Godunov and MUSCL go beyond the paper's model.",
            {method: STYLES[method].label for method in CHOICES["method"]},
        ),
        _field(
            "time_step",
            "Time step",
            "published, cfl (the largest safe step), or a number. Characteristics chooses its own.",
        ),
        _field("frames", "Frames", "How many moments are kept. It changes no result."),
    ]
