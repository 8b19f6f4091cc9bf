"""Tables that are fetched when they are read, so that a study of many years never holds them all."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial

import pandas as pd

Fetch = Callable[[], Mapping[str, pd.DataFrame]]


class LazyTables(Mapping[str, pd.DataFrame]):
    """Each of `later` comes from a function that gives it with the others of its run."""

    def __init__(self, at_hand: Mapping[str, pd.DataFrame], later: Mapping[str, Fetch]) -> None:
        self._at_hand, self._later = at_hand, later
        self._fetched = lru_cache(maxsize=4)(lambda fetch: fetch())

    def __getitem__(self, name: str) -> pd.DataFrame:
        table: pd.DataFrame = (self._at_hand if name in self._at_hand else self._fetched(self._later[name]))[name]
        return table

    def __contains__(self, name: object) -> bool:
        return name in self._at_hand or name in self._later

    def __iter__(self) -> Iterator[str]:
        return iter([*self._at_hand, *self._later])

    def __len__(self) -> int:
        return len(self._at_hand) + len(self._later)

    def watched(self, tell: Callable[[str, pd.DataFrame], object]) -> "LazyTables":
        """The same tables. Whenever a run is fetched, `tell` is given each of its tables."""

        def fetch_and_tell(fetch: Fetch) -> Mapping[str, pd.DataFrame]:
            tables: Mapping[str, pd.DataFrame] = self._fetched(fetch)
            for name, table in tables.items():
                if self._later.get(name) is fetch and name not in self._at_hand:
                    tell(name, table)
            return tables

        telling = {fetch: partial(fetch_and_tell, fetch) for fetch in self._later.values()}
        return LazyTables(self._at_hand, {name: telling[fetch] for name, fetch in self._later.items()})


def within(tables: Mapping[str, pd.DataFrame], folder: str) -> LazyTables:
    """Those under a folder, by the rest of their names."""
    names = (name.removeprefix(folder) for name in tables if name.startswith(folder))
    return LazyTables({}, {name: partial(_renamed, tables, folder, name) for name in names})


def _renamed(tables: Mapping[str, pd.DataFrame], folder: str, name: str) -> dict[str, pd.DataFrame]:
    return {name: tables[folder + name]}
