"""The names that people give to columns and to origins."""

import re
import unicodedata
from functools import lru_cache

# Each quantity's headers, best first, as `key` spells them.
HEADERS = {
    "year": ("broodyear", "year", "spawnyear", "spawningyear", "sampleyear", "yr"),
    "Sw": ("sw", "wildspawners", "naturalspawners"),
    "Sh": ("sh", "hatcheryspawners"),
    "nw": ("nw", "wildprogeny", "naturalprogeny", "wildoffspring", "naturaloffspring"),
    "nh": ("nh", "hatcheryprogeny", "hatcheryoffspring"),
    "origin": ("origin", "parentorigin"),
    "offspring": ("offspring", "n", "noffspring", "offspringcount", "progeny"),
    "id": tuple(
        "id parentid franzid fishid sampleid samplename individualid individual indid animalid "
        "geneticid".split()
    ),
    "spawners": (),  # these two are found by what they hold, or named by the user
    "frequency": (),
    "child": tuple("offspring offspringid kid child progeny progenyid juvenile juvenileid".split()),
    "mother": tuple(
        "mother motherid dam damid mum mom ma inferredmum candidatemotherid parent1 "
        "firstcandidateid".split()
    ),
    "father": tuple(
        "father fatherid sire sireid dad pa inferreddad candidatefatherid parent2 "
        "secondcandidateid".split()
    ),
    "probability": ("probability", "posterior", "prob", "posteriorprobability", "pprcsese"),
    "hatchery": ("hatchery", "hatcheryname", "releasegroup"),
    "scenario": ("scenario", "label", "name"),
}
# Headers that count only where a table has none of those above.
LAST_RESORT = {
    "origin": ("type", "origintype", "rearing", "rearingtype", "hw", "horornor"),
    "offspring": ("rs", "lrs", "reproductivesuccess", "numberofoffspring", "totaloffspring"),
    "child": ("id", "sampleid", "samplename", "individualid", "fishid", "sample", "animal"),
    "mother": ("parent", "parentid", "candidateparentid", "candidateid"),
}
WHOLE_SURVEY = ("Nnos", "theta", "x2", "Eu")  # one value for a table, not one per row

_ORIGINS = {
    **dict.fromkeys(("h", "hatchery", "hatcheryorigin", "hor", "hos"), True),
    **dict.fromkeys(("w", "wild", "wildorigin", "n", "natural", "naturalorigin"), False),
    **dict.fromkeys(("nor", "nos"), False),
}
ORIGIN_RULE = "must be hatchery (H, HOR) or natural (wild, W, N, NOR)"


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """``text`` without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def headers(name: str) -> tuple[str, ...]:
    """The keys of the headers that mean ``name``."""
    return HEADERS.get(name, (key(name),))


def is_hatchery(label: object) -> bool | None:
    """What an origin label says, or None if it is not one."""
    return _ORIGINS.get(key(str(label)))
