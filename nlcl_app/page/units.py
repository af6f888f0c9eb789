"""The tables from which assets/js/base/units.js works."""

from typing import Any

from nlcl_app.styles import REAL_TITLES, TITLES
from nlcl_core.base import KINDS, SHOWN_UNITS, UNITS
from nlcl_core.scenario import KINDS_OF_KEYS, kind_of


def unit_tables() -> dict[str, Any]:
    return {
        "sizes": {symbol: [unit.kind, float(unit.size)] for symbol, unit in UNITS.items()},
        "dimensions": KINDS,
        "shown": SHOWN_UNITS,
        "kindsOfKeys": {key: kind for key in KINDS_OF_KEYS if (kind := kind_of(key))},
        "titles": TITLES,
        "realTitles": REAL_TITLES,
    }
