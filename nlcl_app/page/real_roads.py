"""Examples in real units. A scenario's numbers have none, so each is divided by what 1 means."""

from typing import Any

# 1 is 1000 m, 72 s and 50 km/h in town, and 2000 m, 60 s and 120 km/h on the motorway.
_TOWN_SECOND, _MOTORWAY_SECOND = 1 / 72, 1 / 60
_SECTION = {"road": "section", "v1": "(1 - w)^2"}
_TOWN = {
    **_SECTION,
    "units": {"length": 1000, "speed": 50, "density": 150},
    "eta": 0.04,
    "dx": 0.002,
    "t_end": 145 * _TOWN_SECOND,
    "frames": 146,
    "initial": 0.1,
}
_MOTORWAY = {
    **_SECTION,
    "units": {"length": 2000, "speed": 120, "density": 200},
    "eta": 0.08,
    "dx": 0.005,
    "x_min": 0,
    "x_max": 2,
    "t_end": 360 * _MOTORWAY_SECOND,
    "frames": 121,
}


def _light(x: float, offset_seconds: float = 0) -> dict[str, float]:
    phase = 30 * _TOWN_SECOND
    return {"x": x, "red": phase, "green": phase, "offset": offset_seconds * _TOWN_SECOND}


REAL_ROADS: list[dict[str, Any]] = [
    {
        "title": "City light",
        "note": "30 s of red and 30 s of green, with a counter at the line",
        "scenario": {**_TOWN, "x_min": -0.3, "x_max": 0.2, "lights": [_light(0)]},
        "screen": {"counter": 0},
    },
    {
        "title": "Green wave",
        "note": "Three lights, 200 m and 18 s apart",
        "scenario": {
            **_TOWN,
            "x_min": -0.2,
            "x_max": 0.6,
            "lights": [_light(0), _light(0.2, 18), _light(0.4, 36)],
        },
    },
    {
        "title": "Motorway roadworks",
        "note": "A limit of 40 km/h, and the queue before it",
        "scenario": {
            **_MOTORWAY,
            "initial": 0.3,
            "zones": [{"start": 1.2, "end": 1.6, "limit": 40 / 120}],
        },
        "screen": {"counter": 1.8},
    },
    {
        "title": "On-ramp at rush hour",
        "note": "Traffic swells and ebbs, and a queue grows at the merge",
        "scenario": {
            **_MOTORWAY,
            "initial": 0.08,
            "t_end": 900 * _MOTORWAY_SECOND,
            "upstream": "0.08 + 0.3 sin(pi min(t/9, 1))^2",
            "ramps": [{"start": 1.25, "end": 1.4, "rate": 0.15}],
        },
        "screen": {"t": 9},
    },
]
