"""Options and messages refer to a table's columns, and to the vectors that columns form, by the names made here."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from data_prep.readers.table.pieces import Original
from data_prep.readers.wording import counted, listed, option

_MOST_OFFERED_NAMES = 80  # Enough for every channel of a cytometer.


class Vector(NamedTuple):
    """Describes a column of vectors in the file, whose components are separate columns of the table."""

    name: str
    parts: range
    is_regular: bool  # Whether it is of a file's own list type, with one length. Then each part has a position.
    lengths: np.ndarray | None  # Of each row's list, unless all are right.
    original: Original | None = None


class Field(NamedTuple):
    """Holds the names by which messages refer to one column, or to all the components of a vector."""

    indices: Sequence[int]
    title: str
    quoted: str  # To follow the word "column".
    argument: str  # To follow an option.
    vector: Vector | None = None


@dataclass
class ColumnNames:
    source: str
    names: list[str]
    _: KW_ONLY
    aliases: list[str] = field(default_factory=list)  # An FCS channel's marker.
    vectors: list[Vector] = field(default_factory=list)

    @cached_property
    def positions(self) -> list[Field]:
        """List the column or vector that each position stands for. Users count these positions from 1."""
        whole = {vector.parts[0]: vector for vector in self.vectors if not vector.is_regular}
        found, index, repeats = list[Field](), 0, Counter(self.names)
        while index < len(self.names):
            vector, position = whole.get(index), str(len(found) + 1)
            name, alias = vector.name if vector else self.names[index], self.aliases[index] if self.aliases else ""
            title = f"{name} ({alias})" if alias and alias != name else name
            is_unnamed = name == f"column {position}"
            argument = position if is_unnamed or repeats[name] > (vector is None) else name
            indices = vector.parts if vector else range(index, index + 1)
            found.append(Field(indices, title, position if is_unnamed else repr(name), argument, vector))
            index = indices[-1] + 1
        return found

    def column(self, index: int) -> Field:
        """Return the names of one column, which may be a component of a vector."""
        found = self.positions[bisect_right(self.positions, index, key=lambda found: found.indices[0]) - 1]
        name = self.names[index]
        return Field([index], name, repr(name), name) if found.vector else found

    def fields(self, indices: Iterable[int]) -> list[Field]:
        """Return the names of these columns. A vector is named once if all its components are among them."""
        given = dict.fromkeys(indices)
        whole = (vector for vector in self.vectors if all(index in given for index in vector.parts))
        owners = {index: vector for vector in whole for index in vector.parts}
        found = []
        for index in given:
            if (vector := owners.get(index)) is None:
                found.append(self.column(index))
            elif index == vector.parts[0]:
                title = f"{vector.name} ({counted(len(vector.parts), 'part')})"
                found.append(Field(vector.parts, title, repr(vector.name), vector.name, vector))
        return found

    def excluding(self, indices: Iterable[int]) -> str:
        return option("exclude", *(found.argument for found in self.fields(indices)))

    @property
    def known_names(self) -> list[str]:
        return [*self.names, *self.aliases, *(vector.name for vector in self.vectors)]

    def find_all(self, name: str | int) -> Sequence[int]:
        """Return the indices of a column or a vector, given by its name, its FCS marker, or its position from 1."""
        wanted = str(name).strip()
        named = [(known, range(index, index + 1)) for index, known in enumerate(self.names)]
        named += [(vector.name, vector.parts) for vector in self.vectors]
        for candidates in (named, [(known, range(index, index + 1)) for index, known in enumerate(self.aliases)]):
            for normalise in (str, str.casefold):
                matches = [indices for known, indices in candidates if normalise(known) == normalise(wanted)]
                if len(matches) > 1:
                    places = (
                        place for place, found in enumerate(self.positions, 1) if found.indices[0] in chain(*matches)
                    )
                    raise ValueError(
                        f"{self.source} has {wanted!r} in columns {' and '.join(map(str, places))}. "
                        "Give one of those numbers."
                    )
                if matches:
                    return matches[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.positions):
            return self.positions[int(wanted) - 1].indices
        known = listed((found.title for found in self.fields(range(len(self.names)))), most=_MOST_OFFERED_NAMES)
        raise ValueError(f"{self.source} has no column {wanted!r}. It has: {known}.")

    def find(self, name: str | int) -> int:
        """Return the index of a single column, given as for `find_all`."""
        if len(indices := self.find_all(name)) > 1:
            raise ValueError(f"{name!r} is a vector of {len(indices):,} parts in {self.source}, not a single column.")
        return indices[0]
