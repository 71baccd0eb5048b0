"""A finished division in people's terms, and the files that it can be saved as."""

import json
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from cakecut.cake import Cake
from cakecut.cake.rounding import Rounding
from cakecut.cake.wording import first_few
from cakecut.errors import InputError
from cakecut.exact import Rational, excerpt
from cakecut.reports import calendars, tables
from cakecut.reports.statements import no_parts
from cakecut.transcript import Transcript
from cakecut.valuation import Valuation

MEDIA_TYPES = {
    "svg": "image/svg+xml",
    "png": "image/png",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
    "zip": "application/zip",
}


class Outcome:
    """A transcript, with whichever of the agents' valuations are known."""

    def __init__(
        self, transcript: Transcript, valuations: Mapping[str, Valuation] | None = None
    ) -> None:
        self.transcript = transcript
        self.result = transcript.result
        self.allocation = transcript.result.allocation
        self.cake = Cake.from_json(transcript.cake)
        known = valuations or {}
        self.valuations = {name: known[name] for name in self.allocation if name in known}

    @cached_property
    def shares(self) -> dict[str, list[str]]:
        """Each share, rounded, in the cake's words."""
        return {name: self.cake.words(share) for name, share in self.allocation.items()}

    @cached_property
    def values(self) -> dict[str, dict[str, Rational]]:
        """`values[a][b]` is what the exact share of b is worth to a."""
        return {
            name: {other: valuation.worth(share) for other, share in self.allocation.items()}
            for name, valuation in self.valuations.items()
        }

    @cached_property
    def rounding(self) -> Rounding:
        return Rounding(self.cake, self.allocation, self.valuations)

    def calendar(self, name: str) -> bytes:
        """One agent's rounded share of a division of time, as an iCalendar file."""
        if name not in self.allocation:
            raise InputError(f"there is no agent called {excerpt(name)}")
        return calendars.calendar(self.cake, name, self.allocation[name])

    def render(self, kind: str) -> bytes:
        """A picture (svg, png), a table (csv, xlsx), the transcript (json) or calendars (zip)."""
        if kind in ("svg", "png"):
            from cakecut.reports.plot import plot

            return plot(self, kind)
        if kind == "csv":
            return tables.shares_csv(self)
        if kind == "xlsx":
            return tables.workbook(self)
        if kind == "json":
            return json.dumps(self.transcript.to_json()).encode() + b"\n"
        if kind == "zip":
            return calendars.archive(self.cake, self.allocation)
        raise InputError(f"a result is saved as {', '.join(MEDIA_TYPES)}, not {excerpt(kind)}")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the kind of file that the path's ending names."""
        Path(path).write_bytes(self.render(Path(path).suffix[1:].lower()))

    def __repr__(self) -> str:
        return "\n".join(
            f"{name}: {first_few(self.shares[name], 8) or no_parts(share)}"
            for name, share in self.allocation.items()
        )

    def _repr_svg_(self) -> str:
        """Notebooks show this."""
        return self.render("svg").decode()
