"""What people call their columns, in English, German, French, Italian and Spanish."""

import re
import unicodedata

from nlcl_core.base import InputError
from nlcl_core.measured.rows import Row

# Words that count anywhere in a heading, then weaker ones that count only at its start.
# Plain words outrank letters: a traffic engineer's q is the flow.
_NAMES = {
    "position": (
        "position pos distance dist location chainage postmile milepost milepoint mileage "
        "milemarker posicion posizione distanza progressiva ort strecke entfernung weg "
        "streckenkilometer kilometrierung abscisse kilometrique chilometrica",
        "x km s pk pm mp abs mile miles kilometer kilometre chilometro meter metre post place",
    ),
    "density": (
        "density densities rho ρ dichte verkehrsdichte fahrzeugdichte densite densidad densita "
        "concentration",
        "q k u",
    ),
    "time": (
        "time timestamp datetime clock zeit uhrzeit zeitpunkt zeitstempel temps heure "
        "horodatage horodate instant tempo ora orario istante tiempo hora",
        "t sec second seconds minute minutes min hour hours sekunde sekunden minuten",
    ),
    "frame": ("frame frames frameid bild tick", ""),
    "run": ("period run recording replication seed trial session weekday", ""),
    "edge": ("edge link segment road kante", ""),
    "date": ("date day datum tag jour data giorno fecha", ""),
    "flow": (
        "flow flowrate flux volume count fluss verkehrsfluss verkehrsstarke verkehrsstaerke "
        "durchfluss debit flusso portata flujo intensity intensite intensita",
        "q",
    ),
    "speed": ("speed velocity geschwindigkeit vitesse velocita velocidad", "v vel u"),
    "lane": ("lane spur fahrspur fahrstreifen voie corsia carril", ""),
    "vehicle": (
        "vehicle vehicleid vehid fahrzeug fahrzeugid vehicule veicolo vehiculo track trajectory",
        "veh car fz id",
    ),
    "direction": ("direction richtung fahrtrichtung sens direzione", "dir"),
}


def words(heading: str) -> list[str]:
    """A heading's words, without accents and without its unit."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    plain = unicodedata.normalize("NFKD", parted).lower()
    name = re.split(r"[(\[]|/(?!\s*(?:time|zeit|uhrzeit|heure|ora))", plain)[0]
    return re.findall(r"[^\W\d_]+", "".join(c for c in name if not unicodedata.combining(c)))


def named(headings: list[str], role: str, *, plainly: bool = False) -> list[int]:
    """The columns whose headings name this role."""
    strong, weak = (set(names.split()) for names in _NAMES[role])
    parts = [words(heading) for heading in headings]
    found = [i for i, part in enumerate(parts) if strong.intersection(part)]
    if found or plainly:
        return found
    return [i for i, part in enumerate(parts) if part and part[0] in weak]


def too_many_columns(row: Row) -> InputError:
    return InputError(
        f"Line {row.line} has more numbers than the table has columns. If its commas are decimal "
        "commas, separate the columns with semicolons."
    )


def counts_from_zero(cells: list[str]) -> bool:
    """Whether these are the labels that pandas gives to what has no name."""
    return cells == [str(index) for index in range(len(cells))]
