from itertools import count

import pytest

import gridworth
from tests.paper import flat_keys, plant, write_case


@pytest.fixture
def value(tmp_path):
    """Values a case that has no units. With `pv`, a 10 MW distributed fleet has that shape."""
    numbers = count()

    def value_of(keys, load=(100,), pv=None, series=None, files=None, **tables):
        settings = flat_keys(keys) | {"fleet.resources": ["pv"] if pv else []} | tables.pop("settings", {})
        folder = write_case(
            tmp_path / f"value{next(numbers)}",
            load,
            [],
            settings=settings,
            profiles=({"sun": pv} if pv else {}) | (series or {}),
            renewables=[plant("pv", 10, "sun", distributed=True)] if pv else [],
            **tables,
        )
        (folder / "units.csv").unlink()
        for name, text in (files or {}).items():
            (folder / name).write_text(text, encoding="utf-8")
        return gridworth.value(folder)

    return value_of
