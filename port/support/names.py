"""The names that people give to columns and to origins."""

import re
import unicodedata
from collections.abc import Iterable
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
    "spawners": (),  # see COUNTS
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
    "brood_year": ("broodyear",),
    "mark": ("mark",),
    "scenario": ("scenario", "label", "name"),
}
# Headers that count only where a table has none of the others above, best first.
LAST_RESORT = {
    "origin": ("type", "origintype", "rearing", "rearingtype", "hw", "horornor"),
    "offspring": (
        *"numberofoffspring totaloffspring nooffspring noofoffspring numoffspring".split(),
        *"n rs lrs reproductivesuccess".split(),
    ),
    "Sw": ("norspawners",),
    "Sh": ("horspawners",),
    "nw": ("norprogeny", "noroffspring"),
    "nh": ("horprogeny", "horoffspring"),
    "child": tuple(
        "offspringsampleid id sampleid samplename individualid fishid sample animal".split()
    ),
    "mother": tuple(
        "momid mumid mothersampleid inferredmum1 femaleparent femaleparentid assignedmother "
        "assigneddam parent parentid candidateparentid candidateid".split()
    ),
    "father": (
        "dadid",
        "fathersampleid",
        "inferreddad1",
        "maleparent",
        "maleparentid",
        "assignedfather",
        "assignedsire",
    ),
    "brood_year": ("broodyr", "brood", "by"),
    "mark": tuple(
        "adclip adclipped adiposeclip adfinclip adiposefinclip marked clipped markpresent "
        "otolithmarkpresent adiposeclipped adiposefinclipped".split()
    ),
    "count": ("carcasses", "carcasscount", "fishcount", "numberoffish"),
    "marked": ("nmarked", "nummarked", "numbermarked", "clipped"),
    "unmarked": ("nunmarked", "numunmarked", "numberunmarked", "unclipped"),
    # The labels of the page's fields, and the author's.
    "n": ("progenysampled",),
    "Nhos": ("hatcheryoriginspawners",),
    "Nnos": ("naturaloriginspawners",),
    "theta": ("samplingrate", "samplerate"),
    "lambda_": ("markingrate", "markrate", "vmfraction"),
    "pcwt": ("taggingrate", "tagrate", "cwtfraction"),
    "x1": ("tags",),
    "x2": ("markednotag",),
    "Eu": ("unmarked",),
}
# The words by which a longer header of a pedigree says which parent it is about.
PARENT_WORDS = {
    "mother": ("mother", "maternal", "dam", "mum", "mom", "ma", "female"),
    "father": ("father", "paternal", "sire", "dad", "pa", "male"),
}
# Of the headers of identifiers, these are sure to name one fish, so a repeat is a contradiction.
FISH_IDS = ("id", "parentid", "franzid", "fishid")

# `port.files.ambiguous_headers` gives the following their roles.
_EVENTS = """brood spawn spawning spawned spawner return returned run sample sampled sampling parent
parents parental adult cohort collection collected capture captured survey escapement study
calendar trap trapped trapping""".split()
OTHER_YEARS = tuple(
    header
    for event in _EVENTS
    for year in ("year", "yr")
    for header in (
        *(event + year, year + event, f"{year}of{event}"),
        *(f"parent{event}{year}", f"{event}{year}parent"),
    )
)
# Among carcasses, a brood year is when a fish was born, and not the year of its survey.
SURVEY_YEARS = ("year", "yr", *(header for header in OTHER_YEARS if "brood" not in header))
MARK_HEADERS = (*HEADERS["mark"], *LAST_RESORT["mark"])
MAYBE_YEARS = (
    *"cohort by ry brood years season spawnseason spawningseason runseason returnseason".split(),
    *"jahr annee ann\u00e9e ano a\u00f1o anno ar \u00e5r vuosi rok".split(),
    *"wateryear wateryr migrationyear migrationyr".split(),
)
DATES = ("date", *(header for event in _EVENTS for header in (f"{event}date", f"date{event}")))
_COUNTED = "spawners parents adults fish individuals candidates females males dams sires".split()
_COUNTING = (
    "n{} no{} noof{} num{} number{} numberof{} total{} count{} countof{} {}count {}n".split()
)
_HANDLED = "sampled genotyped spawned collected outplanted released passed".split()
COUNTS = {  # the headers that say "number of parents"
    *"spawners parents adults individuals frequency freq count counts number n cases".split(),
    *(form.format(noun) for form in _COUNTING for noun in _COUNTED),
    *(f"{noun.removesuffix('s')}count" for noun in _COUNTED),
}
MAYBE_COUNTS = {  # those that could also head a fish's number, or its mates
    *_COUNTED,
    *(noun + verb for noun in (*COUNTS, *_COUNTED) for verb in _HANDLED),
    *(verb + noun for noun in (*COUNTS, *_COUNTED) for verb in _HANDLED),
    "escapement",
    "s",
}
ANY_COUNTS = COUNTS | MAYBE_COUNTS

WHOLE_SURVEY = ("Nnos", "theta", "x2", "Eu")  # one value for a table, not one per row

_ORIGINS = {
    **dict.fromkeys(("h", "hat", "hatchery", "hatcheryorigin", "hor", "hos"), True),
    **dict.fromkeys(("w", "wild", "wildorigin", "n", "natural", "naturalorigin"), False),
    **dict.fromkeys(("nat", "nor", "nos"), False),
}
_MARKS = {
    **dict.fromkeys(("y", "yes", "t", "true", "1", "1.0"), True),
    **dict.fromkeys(("n", "no", "f", "false", "0", "0.0"), False),
}
ORIGIN_RULE = "must be hatchery (H, HOR) or natural (wild, W, N, NOR)"


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Strip a header or label of case, spaces and punctuation, so that it can be looked up."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def headers(name: str) -> tuple[str, ...]:
    """Give the keys of the headers that mean ``name``. By default, that is only its own key."""
    return HEADERS.get(name, (key(name),))


def is_year_header(text: str) -> bool:
    """Whether a header may name a year of any kind, such as "Return year" or "BY"."""
    return key(text) in (*HEADERS["year"], *OTHER_YEARS, *MAYBE_YEARS)


def has_parent_header(texts: Iterable[str]) -> bool:
    """Whether one of these headers is that of a mother or a father."""
    of_parents = HEADERS["mother"] + HEADERS["father"]
    return any(key(text) in of_parents for text in texts)


def has_tag_header(texts: Iterable[str]) -> bool:
    """Whether one of these headers is that of the codes of coded-wire tags."""
    return any(key(text) in ("tagcode", "cwtcode", "cwttagcode") for text in texts)


def is_hatchery(label: object) -> bool | None:
    """Read a label of origin: True for hatchery, False for wild, and None if it is neither."""
    return _ORIGINS.get(key(str(label)))


def is_marked(label: str) -> bool | None:
    """Read a carcass's mark: True for yes, False for no, and None if it is neither."""
    return _MARKS.get(label.casefold())
