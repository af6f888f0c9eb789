"""Units as people write them, in a heading or an argument. None is ever assumed."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from nlcl_core.base import InputError, positive, quoted


def _spellings(sizes: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in sizes.items() for name in names.split()}


_METRES = _spellings(
    {
        "m meter meters metre metres metro metri": 1.0,
        "km kilometer kilometers kilometre kilometres chilometro chilometri": 1000.0,
        "ft foot feet": 0.3048,
        "mi mile miles": 1609.344,
    }
)
_SECONDS = _spellings(
    {
        "ms millisecond milliseconds": 0.001,
        "s sec secs second seconds sek sekunde sekunden seconde secondes secondi": 1.0,
        "min mins minute minutes minuten minuti": 60.0,
        "h hr hrs hour hours std stunde stunden heures ore": 3600.0,
        "d days tage jours giorni": 86400.0,
    }
)
_SHORT = {"kmh": "km/h", "kph": "km/h", "kmph": "km/h", "mph": "mi/h", "mps": "m/s", "fps": "ft/s"}
_SHORT |= {"vph": "veh/h", "vphpl": "veh/h", "vpkm": "veh/km", "vpm": "veh/mi", "vpmpl": "veh/mi"}
_VEHICLES = r"(?:veh\w*|veic\w*|vei|cars?|k?fz|fzg|fahrzeuge?|pkw|pc[eu]?|uvp|auto|[v1#])?"
_PER_LANE = re.compile(r"/(?:lane|ln|spur|fahrstreifen|fs|voie|corsia)\b")
_AMOUNT = re.compile(r"(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?|\.\d+)? ?([a-z]+)")
# Each argument: what it measures, and a unit to suggest.
QUANTITIES = {
    "x": ("positions", "m"),
    "t": ("times", "s"),
    "density": ("densities", "veh/km"),
    "flow": ("flows", "veh/h"),
    "speed": ("speeds", "km/h"),
}


class FileUnit(NamedTuple):
    size: float  # in m, s, vehicles a km, vehicles an hour or km/h
    text: str
    spacing: float | None = None  # in m or s, if it was given as "20 ft"


def given_unit(key: str, text: object) -> FileUnit | None:
    """The unit in an argument, or None if there is no argument."""
    if text is None or text == "":
        return None
    if not isinstance(text, str) or (unit := parse_unit(key, text)) is None:
        spacing = {"x": ', or a spacing such as "20 ft"', "t": ', or a spacing such as "5 s"'}
        raise InputError(
            f"{quoted(text)} is no unit for {QUANTITIES[key][0]}. Give one such as "
            f'"{QUANTITIES[key][1]}"{spacing.get(key, "")}.',
            key,
        )
    return unit


def parse_unit(key: str, text: str) -> FileUnit | None:
    plain = unicodedata.normalize("NFKD", text[:80]).lower().replace("−", "-")
    plain = " ".join("".join(c for c in plain if not unicodedata.combining(c)).split())
    plain = re.sub(r"\.? ?/ ?| (?:per|pro|par|a|an|al) ", "/", _SHORT.get(plain, plain))
    plain = re.sub(r"[ ·*.]?([a-z]+)\^?-1$", r"/\1", _PER_LANE.sub("", plain))
    above, slash, below = plain.partition("/")
    if key in ("x", "t"):
        if not (amount := _amount(plain, _METRES if key == "x" else _SECONDS, key)):
            return None
        return FileUnit(amount[1], amount[2], amount[0] and amount[0] * amount[1])
    per = _amount(below, _METRES if key == "density" else _SECONDS, key) if slash else None
    if not per:
        return None
    size = (1000 if key == "density" else 3600) / ((per[0] or 1) * per[1])
    if key == "speed":
        return FileUnit(size * _METRES[above] / 1000, text.strip()) if above in _METRES else None
    return FileUnit(size, text.strip()) if re.fullmatch(_VEHICLES, above) else None


@lru_cache(maxsize=256)
def is_unit(text: str) -> bool:
    return any(parse_unit(key, text) for key in QUANTITIES)


def _amount(
    text: str, sizes: Mapping[str, float], key: str
) -> tuple[float | None, float, str] | None:
    if not (match := _AMOUNT.fullmatch(text)) or match[2] not in sizes:
        return None
    if match[1] and re.fullmatch(r"[1-9]\d*,\d{3}", match[1]):
        raise InputError(f"{quoted(text)} is ambiguous. Write it without the comma.", key)
    count = positive(match[1].replace(",", "."), key) if match[1] else None
    return count, sizes[match[2]], match[2]


def unit_in(key: str, heading: str) -> FileUnit | None:
    """The unit in a heading such as `Position [km]`, `speed_kmh` or `Dichte in Fz/km`."""
    heading = unicodedata.normalize("NFKC", heading[:200])
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    parts = [part for part in re.split(r"[\s_,]+", heading) if part]
    endings = [joint.join(parts[start:]) for start in range(len(parts)) for joint in " /"]
    for text in bracketed or [*endings, heading.partition("/")[2]]:
        is_spacing = key in ("x", "t") and re.match(r"\s*[\d.]", text)
        if not is_spacing and (unit := parse_unit(key, text)):
            return unit
    return None


def settle_units(
    headings: Mapping[str, str], given: Mapping[str, FileUnit | None], advice: str = ""
) -> dict[str, FileUnit]:
    """Each quantity's unit, from its heading or its argument. One message names all that lack."""
    units = {}
    for key, heading in headings.items():
        stated, argument = unit_in(key, heading), given[key]
        if stated and argument and argument.spacing:
            units[key] = stated._replace(spacing=argument.spacing)
        elif stated and argument and abs(stated.size / argument.size - 1) > 1e-9:
            raise InputError(
                f"is {quoted(argument.text)}, but the file says {quoted(heading)}. "
                "Leave it out, or mend the header.",
                key,
            )
        elif unit := argument or stated:
            units[key] = unit
    if lacking := [key for key in headings if key not in units]:
        what = listed([QUANTITIES[key][0] for key in lacking])
        examples = ", ".join(f'{key}="{QUANTITIES[key][1]}"' for key in lacking)
        raise UnclearError(
            f"The file names no unit for its {what}, and units are never guessed. "
            f"Give {'each' if len(lacking) > 1 else 'it'}, as in {examples}.{advice}",
            lacking,
        )
    return units


class UnclearError(InputError):
    """The file leaves open what these arguments would settle."""

    def __init__(self, reason: str, arguments: list[str] | None = None) -> None:
        super().__init__(reason)
        self.arguments = arguments or []


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
