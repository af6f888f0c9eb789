"""Examples in real units, and the road from which a user builds their own."""

from typing import Any

_TOWN_UNITS = {"length": "1 km", "speed": "50 km/h", "density": "150 veh/km"}
_SECTION = {"road": "section", "v1": "(1 - w)^2"}
_TOWN = {**_SECTION, "units": _TOWN_UNITS, "eta": "40 m", "initial": "15 veh/km"}
_MOTORWAY = {
    **_SECTION,
    "units": {"length": "2 km", "speed": "120 km/h", "density": "200 veh/km"},
    "eta": "160 m",
    "dx": "10 m",
    "x_min": "0 m",
    "x_max": "4 km",
    "frames": 121,
}


def _light(x: str, offset: str = "0 s") -> dict[str, str]:
    return {"x": x, "red": "30 s", "green": "30 s", "offset": offset}


# Under the triangular law light traffic keeps the free speed, so all delay has a cause on the road.
NEW_ROAD: dict[str, Any] = {
    "title": "A road of your own",
    "note": "Give its length and its demand, add lights, and read the delay",
    "scenario": {
        "units": _TOWN_UNITS,
        "road": "section",
        "v1": "(1/max(w, 0.25) - 1)/3",
        "epsilon": 0,
        "eta": "30 m",
        "dx": "5 m",
        "x_min": "0 m",
        "x_max": "1 km",
        "t_end": "10 min",
        "frames": 201,
        "initial": "0 veh/km",
        "upstream": "600 veh/h",
    },
    "screen": {"overlay": 1, "hide": "velocity,density"},
}

REAL_ROADS: list[dict[str, Any]] = [
    {
        "title": "City light",
        "note": "30 s of red and 30 s of green, with a counter at the line",
        "scenario": {
            **_TOWN,
            "x_min": "-300 m",
            "x_max": "200 m",
            "dx": "2.5 m",
            "t_end": "200 s",
            "lights": [_light("0 m")],
        },
        "screen": {"counter": "0 m", "sweep": "lights.0.green"},
    },
    {
        "title": "Green wave",
        "note": "Three lights, 200 m and 18 s apart",
        "scenario": {
            **_TOWN,
            "x_min": "-200 m",
            "x_max": "600 m",
            "dx": "2 m",
            "t_end": "145 s",
            "frames": 146,
            "lights": [_light("0 m"), _light("200 m", "18 s"), _light("400 m", "36 s")],
        },
        "screen": {"sweep": "lights.1.offset"},
    },
    {
        "title": "Motorway roadworks",
        "note": "A limit of 40 km/h, and the queue before it",
        "scenario": {
            **_MOTORWAY,
            "initial": "60 veh/km",
            "t_end": "6 min",
            "zones": [{"start": "2.4 km", "end": "3.2 km", "limit": "40 km/h"}],
        },
        "screen": {"counter": "3.6 km", "sweep": "zones.0.limit"},
    },
    {
        "title": "On-ramp at rush hour",
        "note": "Traffic swells and ebbs, and a queue grows at the merge",
        "scenario": {
            **_MOTORWAY,
            "initial": "16 veh/km",
            "t_end": "15 min",
            "upstream": "(16 + 60 sin(pi min(t/(9 min), 1))^2) veh/km",
            "ramps": [{"start": "2.5 km", "end": "2.8 km", "flow": "1800 veh/h"}],
        },
        "screen": {"t": "9 min", "sweep": "ramps.0.flow"},
    },
]
