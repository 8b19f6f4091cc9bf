"""The keys of `case.toml` that point at a user's own files and say how to read them."""

import codecs
import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, model_validator

from systems.fields import NameList, Positive, Year
from systems.pv.design import ArrayDesign
from systems.sections import FixableError, Section, Zone


def _known_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        raise FixableError(f"'{name}' is not a text encoding", "give one such as cp1252 or cp1257") from None
    return codecs.lookup(name).name


def _or_offset(value: object, as_zone: Callable[[object], str]) -> str:
    is_offset = isinstance(value, str) and re.fullmatch(r"UTC[-+](0?[0-9]|1[0-4])(:[0-5][0-9])?", value)
    return str(value) if is_offset else as_zone(value)


def _as_cell(value: object) -> object:
    return str(value).lower() if isinstance(value, bool) else str(value) if isinstance(value, int | float) else value


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Cell = Annotated[str, BeforeValidator(_as_cell)]
Cells = Annotated[list[Cell], BeforeValidator(_as_list)]
Date = Annotated[date, Field(strict=False, ge=date(1800, 1, 1), le=date(2199, 12, 31))]

OF_A_NAMED_FILE = ("row", "sum_by")
# The hourly table is read once, as [load] says.
OF_A_WHOLE_TABLE = (
    "encoding",
    "decimal",
    "date_order",
    "where",
    "time_column",
    "timezone",
    "stamps",
    "clock_changes",
    "first",
    "step_minutes",
)
IN_HOURLY = "the series is a column of the hourly table"


class FileSettings(Section):
    """These settle [what is ambiguous in a file](files.md#what-a-file-leaves-open), and never override what the file
    makes clear. Under `[files]` they apply to every file. In a section that names a file, they apply to that file."""

    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """The code page of text that is not Unicode, such as `"cp1257"`. By default it is Western, `cp1252`."""
    decimal: Literal[".", ","] | None = None
    "The decimal mark."
    date_order: Literal["month-first", "day-first"] | None = None
    "How to read a date such as `03/04/2020`."


class SheetSource(FileSettings):
    """These name a file of your own."""

    file: Cells = []
    """A path, absolute or relative to the case's folder, written with `/`. A series may have a list of files, which are
    joined if they follow one another in time and are otherwise added up."""
    sheet: Cell | None = None
    "A sheet of that workbook. With no `file` it is a sheet of the case's own workbook."
    where: dict[str, Cells] = {}
    """Keeps the rows that have a value in a column, or one of a list, as in `{ Island = "Maui" }`."""

    @property
    def is_named(self) -> bool:
        return bool(self.file or self.sheet)


class TableSource(SheetSource):
    """Reads a table from [a file as it stands](files.md#your-own-column-names)."""

    columns: dict[str, Cell] = {}
    """gridworth's name for a column and yours, as in `{ max_mw = "Max Capacity" }`. Other columns are ignored unless
    they have one of gridworth's names."""
    fill: dict[str, Cell] = {}
    """A value for a column's empty cells, as in `{ reserves = "spinning" }`."""

    @model_validator(mode="after")
    def _one_file(self) -> Self:
        if len(self.file) > 1:
            raise FixableError("a table comes from one file", "name one", "file")
        return self


class SeriesSource(SheetSource):
    """These say how a [time series](series.md) is read. With no `file` or `sheet` it is a column of `hourly.csv`, and
    only `[load]` may say how that table's rows and times are read."""

    column: Cells = []
    """A header, with or without its unit, or a column's number. A list is added up, and in a named file `"*"` is every
    column of numbers."""
    row: Annotated[int, Field(ge=1)] | None = None
    "Where dates run across the top, the row's number. To choose it by its label, use `column`."
    sum_by: Cell | None = None
    "In a long table of several meters, the column that names them. They are added up."
    unit: str | None = None
    """The [unit](series.md#what-is-read) of the values, where the file does not state it. Overriding the file's own
    unit gives a warning."""
    time_column: Cell | None = None
    "The column of times, where there are several. By default one in UTC is preferred."
    timezone: Annotated[Zone, WrapValidator(_or_offset)] | None = None
    """The file's [time zone](series.md#clocks), as an IANA name or an offset such as `"UTC+09:30"`. It overrides what
    the file's header or notes say, with a warning."""
    stamps: Literal["start", "end"] | None = None
    """Whether a timestamp marks the start or the end of its interval. By default the file decides. Overriding what it
    states gives a warning."""
    clock_changes: Literal["padded"] | None = None
    """`"padded"` says that the file follows daylight saving time although [every day has 24
    hours](series.md#daylight-saving-time). The hour that the clock skips is dropped, and the repeated one is a gap."""
    first: Annotated[datetime, Field(strict=False)] | None = None
    "The start of the first interval, for values that have no timestamps and do not make a whole year."
    step_minutes: Annotated[int, Field(ge=1, le=10_080)] | None = None
    "The length of an interval. By default it follows from the timestamps, or from the number of values in a year."
    year: Year | None = None
    """For the load, the year to run, or to assign to a load that has none. For another series, the year of it to [map
    onto the case's dates](series.md#series-from-another-year)."""
    gaps: Literal["refuse", "nearest", "interpolate", "zero"] = "refuse"
    """What to do with a [gap](series.md#gaps-and-faults) that the adjacent days cannot fill. `nearest` copies the
    nearest day that has those hours, `interpolate` is linear, and `zero` suits a meter that was not yet installed."""
    zeros: Literal["flag", "keep", "fill"] = "flag"
    """What to do with any zero in the load, or 48 hours of them in a profile of shares. `flag` warns, `fill` treats
    them as gaps, and `keep` says that they are real."""
    spikes: Literal["flag", "keep", "fill"] = "flag"
    """The same choices for a spike: an hour of the load, or of a profile of shares, that is [far from its
    neighbours](series.md#gaps-and-faults)."""

    takes_long_steps: ClassVar[bool] = False  # of over a month

    @property
    def months_a_step(self) -> int:
        """Zero unless it is stated."""
        return 0

    @model_validator(mode="after")
    def _one_choice(self) -> Self:
        if self.row and self.column:
            raise FixableError("the series is chosen twice", "keep row or column", "row")
        return self

    def _refuse(self, keys: Iterable[str], because: str, fix: str = "delete it") -> None:
        for key in (key for key in keys if key in self.model_fields_set):
            raise FixableError(f"this has no effect, as {because}", fix, key)


class LoadSettings(SeriesSource):
    """The load, which sets the case's hours. By default it is the column `load_mw` of `hourly.csv`."""

    scale: Annotated[float, Field(gt=0, le=1e6)] = 1
    "Multiplies every hour, after `net_of` is added back."
    start: Date | None = None
    "The case's first day. By default it is the load's."
    end: Date | None = None
    "The case's last day, which is included. By default it is the load's."
    net_of: NameList = []
    """Behind-the-meter plants that the metered load is already net of, such as existing rooftop PV. Their available
    output is added back. Give new PV a row of its own."""

    @model_validator(mode="after")
    def _all_used(self) -> Self:
        self._refuse(() if self.is_named else OF_A_NAMED_FILE, IN_HOURLY, "add file, or delete this")
        return self


class PriceSource(SeriesSource):
    """A [series of prices](series.md#fuel-prices) in place of a fuel's price in `fuels.csv`. It needs a `file` or
    `sheet`, and takes one column."""

    mmbtu_per_unit: Positive | None = None
    "The fuel's heat content, for prices in `$/bbl`, `$/gal`, `$/Mcf` or `$/t`."

    @model_validator(mode="after")
    def _one_series(self) -> Self:
        if not self.is_named:
            raise FixableError("no file is named", "add file, with the prices", "file")
        if len(self.column) > 1 or self.sum_by:
            raise FixableError("prices cannot be added up", "name one column", "column")
        self._refuse(("zeros", "spikes"), "prices are not searched for faults")
        return self


class MixShare(ArrayDesign, Section):
    """One kind of array in an expected mix."""

    share: Positive
    "Its weight in the modules' DC rating. The weights need not add up to 1."
    weather: str | None = None
    "Its own weather file, in place of the profile's."


def _mix(value: object) -> object:
    if isinstance(value, str) and value != "minnesota":
        raise FixableError(f"'{value}' is not a mix", 'write "minnesota", or list the shares')
    rows = [dict(zip(("azimuth_deg", "tilt_deg", "share"), row, strict=True)) for row in MINNESOTA_MIX]
    return rows if value == "minnesota" else value


# Azimuth, tilt and percent of capacity: the example in Table 6 of Minnesota (2014).
MINNESOTA_MIX = (
    *((90, 20, 3.5), (135, 15, 3.0), (135, 30, 6.5), (180, 0, 6.0), (180, 15, 16.0)),
    *((180, 25, 22.5), (180, 35, 18.0), (235, 15, 8.5), (235, 30, 9.0), (270, 20, 7.0)),
)


class ProfileSource(ArrayDesign, SeriesSource):
    """An hourly series that tables name. It is read from a file, or [modelled from weather](pv.md) if it has `weather`,
    `systems` or `mix`."""

    rating: Literal["inverter", "dc", "minnesota"] = "inverter"
    "[What a MW of capacity is](pv.md#rating), for a modelled profile or a PVWatts file that states its own size."
    rating_mw: Positive | None = None
    "The total rating of the plants that were metered. Output in units of power or energy is divided by it."
    weather: Cells = []
    "A [weather file](weather.md), or a list of years for one place."
    weather_columns: dict[Literal["ghi", "dni", "dhi", "poa", "air", "wind"], Cell] = {}
    """The weather's [columns](weather.md#columns), where their headers are not known, as in `{ ghi = "Radiation" }`."""
    air_c: Annotated[float, Field(ge=-90, le=65)] | None = None
    "A constant air temperature, in place of the weather's. Where the weather has none, 20 °C is assumed."
    wind_m_per_s: Annotated[float, Field(ge=0, le=120)] | None = None
    "A constant wind speed, in place of the weather's. Where the weather has none, 1 m/s is assumed."
    latitude_deg: Annotated[float, Field(ge=-90, le=90)] | None = None
    """The site, with north positive. By default it is the one that the file states. A solar profile with a site is
    [checked against the sun](weather.md#the-check-against-the-sun)."""
    longitude_deg: Annotated[float, Field(ge=-180, le=180)] | None = None
    "The site, with east positive and west negative."
    shift_minutes: Annotated[int, Field(ge=-1440, le=1440)] = 0
    "Moves the series or its weather later, or earlier if negative. It is for a clock that no `timezone` describes."
    systems: str | None = None
    "A file or sheet that [lists the fleet's systems](reference/tables.md#listed-pv-systems)."
    clipped: bool = False
    """True gives the DC output that the inverter clips, times the inverter's nominal efficiency. It is for a hybrid's
    `clipped_profile`."""
    mix: Annotated[list[MixShare], BeforeValidator(_mix)] = []
    """The arrays of an expected fleet. `"minnesota"` is that method's example of ten tilts and azimuths."""

    @property
    def is_modelled(self) -> bool:
        return bool(self.weather or self.systems or self.mix)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.systems and self.mix:
            raise FixableError("the fleet is given twice", "keep systems or mix", "mix")
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            key = "latitude_deg" if self.longitude_deg is None else "longitude_deg"
            raise FixableError("half of the site is given", "give both latitude_deg and longitude_deg", key)
        if self.is_modelled:
            because = "the profile is modelled from weather"
            self._refuse(("column",), because, 'delete it, or write weather_columns = { ghi = "..." }')
            self._refuse(("file", *OF_A_NAMED_FILE, "rating_mw"), because)
            return self
        of_weather = "clipped", "weather_columns", "air_c", "wind_m_per_s"
        self._refuse((*ArrayDesign.model_fields, *of_weather), "the profile has no weather to be modelled from")
        if not self.is_named:
            fix = 'add file = "hourly.csv" to read that column in its own way, or delete this'
            self._refuse((*OF_A_NAMED_FILE, *OF_A_WHOLE_TABLE), IN_HOURLY, fix)
        return self
