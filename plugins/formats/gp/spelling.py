"""Names for a language without indices: `c[7]` is written `c7`, and `u[1,-2]` is `u_1_m2`."""

from collections.abc import Iterable

import numpy as np

from lsss_bridge.plugin import Name, Names, languages
from lsss_bridge.plugin.computing import Domain

_LARGEST_JOINED = 10**8 - 1


class Flat(languages.Spelling):
    def __init__(
        self, dialect: languages.Dialect, unknowns: Names, domain: Domain, reserved: Iterable[str]
    ) -> None:
        plain = languages.Structures()
        super().__init__(dialect, unknowns, domain, reserved=reserved, structures=plain)
        names = Names.chain([unknowns, Names.of(domain.parameters)])
        written = [family.renamed(self.renamed) for family in names.used_families()]
        heads = {family.stem.head for family in written if not family.is_indexed}
        taken = dialect.words.library
        self._flat: dict[Name, str] = {}
        for family in names.used_families():
            new = family.renamed(self.renamed)
            if not new.is_indexed:
                continue
            members = names.take(names.in_families([f == family for f in names.families]))
            numbers, head = members.numbers[:, : family.arity], new.stem.head
            while any(word.startswith(head + "_") or word == head for word in heads):
                head += "v"
            heads.add(head)
            fits = family.arity == 1 and numbers.min() >= 0 and numbers.max() <= _LARGEST_JOINED
            if fits and _can_number(head, taken, numbers):
                self.renamed[family] = new._replace(stem=Name(head), joined=True)
                continue
            self.renamed.pop(family, None)
            end = "_" * (family.arity == 1)  # else it would count as a numbered name
            for name, row in zip(members, numbers.tolist(), strict=True):
                text = "_".join([head, *map(str, row)]).replace("-", "m") + end
                self._flat[name] = text
                self.renamed[languages.Family(name)] = languages.Family(Name(text))
        self.wholes = [f for f in self.renamed if not f.arity and f.stem in self._flat]

    def name(self, name: Name) -> str:
        return self._flat.get(name) or super().name(name)


def _can_number(head: str, taken: frozenset[str], numbers: np.ndarray) -> bool:
    if any(map(str.isdigit, head)):
        return False
    ends = (word[len(head) :] for word in taken if word.startswith(head))
    return not any(end.isdigit() and int(end) in numbers for end in ends)
