"""R's replies to the case list, from live R or from the golden files."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from port.files.output.replace import replacing
from r_reference.cases.functions import FUNCTIONS, SCRIPTS, Case
from r_reference.cases.listed import all_cases
from r_reference.live.backend import Backend, CannotRun, Reply, Request
from r_reference.live.provenance import own_functions, statements
from r_reference.live.scripts import Script, load_requests
from r_reference.tiers import mathematics, sampler, statistical

GOLDEN = Path(__file__).parent.with_name("golden")
FORMAT_VERSION = 1

Status = Callable[[str], None]


class GoldenFile(NamedTuple):
    """One golden file: its items, the request for each, and the form in which a reply is kept."""

    items: Callable[[], Sequence[Any]]
    request: Callable[[Any], Request]
    needs_scripts: bool
    condense: Callable[[Reply], Reply] = lambda reply: reply


PARTS = {
    "calls": GoldenFile(all_cases, lambda case: ("call", case.request()), True),
    "runs": GoldenFile(lambda: statistical.DESIGNS, statistical.request, True),
    "sampler": GoldenFile(lambda: sampler.SAMPLES, sampler.Draws.request, False, sampler.condense),
    "mathematics": GoldenFile(mathematics.problems, mathematics.Problem.request, False),
}


def _key(item: Any) -> str:
    """Write the text under which a golden file keeps the reply to this item."""
    return f"{item.script}: {item.r_call()}" if isinstance(item, Case) else str(item)


def ask(
    part: str, items: Sequence[Any], backend: Backend, scripts: Mapping[str, Script], status: Status
) -> list[Reply]:
    """Ask live R for its reply to each of ``items``."""
    loads = load_requests(scripts)

    def show_progress(done: int) -> None:
        status(f"R, {part}: {max(done - len(loads), 0):,} of {len(items):,}")

    replies = backend.run([*loads, *map(PARTS[part].request, items)], show_progress)
    return [PARTS[part].condense(reply) for reply in replies[len(loads) :]]


def read_golden(name: str) -> Any:
    """Read one golden file, and refuse it if it is damaged or of another format."""
    path = GOLDEN / f"{name}.json"
    try:
        document = json.loads(path.read_text(encoding="utf-8"))
        version = document["format_version"]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise CannotRun(f"{path} cannot be read ({error!r}): reinstall the package") from None
    if version != FORMAT_VERSION:
        raise CannotRun(f"{path} has format version {version}, not {FORMAT_VERSION}")
    return document


def stored(part: str) -> list[Reply]:
    """Read R's stored reply to each item of ``part``, which must match the case list."""
    entries = read_golden(part)["entries"]
    if [entry["call"] for entry in entries] != list(map(_key, PARTS[part].items())):
        raise CannotRun(f"golden/{part}.json does not match the case list: see --regenerate")
    return [entry["reply"] for entry in entries]


def branches(
    backend: Backend,
    scripts: Mapping[str, Script],
    listed: Sequence[Case],
    hunted: Sequence[Case] = (),
) -> dict[str, Any]:
    """Make calls on instrumented scripts, to see which branches and stops they reach.

    Return how many branch "outcomes" and "stops" there are, and a text on each that is "unreached".
    """
    loads = []
    for operation, fields in load_requests(scripts):
        counted = list(own_functions(fields[".script"], scripts))
        loads.append((operation, {**fields, ".counted": counted}))
    # The long simulations of the list are there for the port's sake, and are slow when counted.
    short = [case for case in listed if case.replicates <= 1000 or not case.simulates]
    calls = map(PARTS["calls"].request, [*short, *hunted])
    replies = backend.run([*loads, *calls, ("branches", {})])
    # Each key is a place and TRUE, FALSE or "stop". Its text is empty if a call reached it.
    descriptions = dict(replies[-1])
    stops = sum(key.endswith("stop") for key in descriptions)
    return {
        "outcomes": len(descriptions) - stops,
        "stops": stops,
        "unreached": sorted(text for text in descriptions.values() if text),
    }


def regenerate(backend: Backend, scripts: dict[str, Script], folder: Path, status: Status) -> None:
    """Write the golden files. The same R and scripts give the same bytes."""
    _check_can_regenerate(backend, scripts)
    texts = {"manifest": json.dumps(_manifest(backend, scripts), indent=1)}
    for name, part in PARTS.items():
        replies = ask(name, part.items(), backend, scripts, status)
        entries = ",\n".join(
            json.dumps({"call": _key(item), "reply": reply})
            for item, reply in zip(part.items(), replies, strict=True)
        )
        texts[name] = f'{{"format_version": {FORMAT_VERSION}, "entries": [\n{entries}\n]}}'
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        with replacing(folder / f"{name}.json") as partial:
            partial.write_bytes(f"{text}\n".encode())


def _check_can_regenerate(backend: Backend, scripts: Mapping[str, Script]) -> None:
    """Refuse to write golden files that would lack part of the case list."""
    absent = [name for name in SCRIPTS if name not in scripts]
    if absent:
        raise CannotRun(f"regenerating needs all four scripts; not found: {', '.join(absent)}")
    undefined = [
        name
        for name, function in FUNCTIONS.items()
        if function.r_name not in scripts[function.script].functions
    ]
    if undefined:
        raise CannotRun(f"regenerating needs all 20 functions; not found: {', '.join(undefined)}")
    if backend.release < (4, 2):
        raise CannotRun("regenerating needs R 4.2 or later, on which some cases rely")


def _manifest(backend: Backend, scripts: Mapping[str, Script]) -> dict[str, Any]:
    """Describe the R and the scripts from which the golden files are made."""
    described = {}
    for name in scripts:
        described[name] = {
            function: {key: facts[key] for key in ("fingerprint", "with_arrows", "formals")}
            for function, facts in own_functions(name, scripts).items()
        }
    return {
        "format_version": FORMAT_VERSION,
        **backend.version,
        "branches": branches(backend, scripts, all_cases()),
        "scripts": described,
        "unaccounted": [row for row in statements(scripts) if row["doubt"]],
    }
