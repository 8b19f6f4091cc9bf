"""What a result holds. The report, the workbook and the charts are made from this alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import pandas as pd

from systems.files.copies import Origin

S_co = TypeVar("S_co", covariant=True)

RESULT_FORMAT = 1
# Of the rules by which figures are worked out. A result that states none has those of release 0.1.0.
EDITION = 2
# The commands whose results are saved, and the sections of case.toml whose defaults they rest on.
SECTIONS = dict.fromkeys(("study", "sensitivity", "expand"), ("dispatch", "adequacy", "valuation")) | {
    "sweep": ("dispatch", "adequacy", "sweep", "valuation"),
    "blocks": ("dispatch", "blocks"),
    **{"dispatch": ("dispatch",), "backcast": ("dispatch",), "adequacy": ("adequacy",), "value": ("valuation",)},
}


@dataclass(frozen=True, eq=False)
class ResultData(Generic[S_co]):
    """The parameter is the summary's type, one of those in `schema`."""

    summary: S_co
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    _inputs: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    _made_with: Mapping[str, object] | None = field(default=None, repr=False)  # if it was loaded
    _origin: Origin = field(default=Origin(), repr=False)
