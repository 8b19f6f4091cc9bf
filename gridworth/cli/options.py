"""The options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

Case = Annotated[Path, typer.Argument(metavar="CASE", help="A case's folder or workbook.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Override a key of case.toml. May be repeated."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of tables.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Save the result here, replacing an earlier one. Your edits are kept."),
]
OnlyRead = Annotated[
    bool, typer.Option("--only-read", help="Leave out of the result every sheet, column and row that is not read.")
]
Start = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The first day to run.")]
Days = Annotated[int | None, typer.Option(metavar="N", help="How many days to run.")]
Exact = Annotated[bool, typer.Option("--exact", help="Prove the MIP gap, dispatch.gap, in every window. Slower.")]
Jobs = Annotated[int, typer.Option(metavar="N", help="How many runs, or parts of a long run, to solve at once.")]
WithoutFleet = Annotated[bool, typer.Option("--without-fleet", help="Remove the resources in [fleet].")]


def text_option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


Column = Annotated[str | None, text_option("NAME", "The column, by header or number, if there are several.")]
Sheet = Annotated[str | None, text_option("NAME", "The sheet of a workbook.")]
Row = Annotated[int | None, text_option("N", "The row, where dates run across the top.")]
Decimal = Annotated[str | None, text_option(".|,", "The decimal mark, if the file is ambiguous.")]
DateOrder = Annotated[str | None, text_option("ORDER", "month-first or day-first, if the file is ambiguous.")]
Encoding = Annotated[str | None, text_option("NAME", "The code page, such as cp1257, of a file that is not Unicode.")]
Scheduler = Annotated[str | None, text_option("ADDRESS", "Run on this Dask cluster, as tcp://HOST:8786.")]
Plan = Annotated[str | None, text_option("NAME", "One of the case's resource plans. The default is the first.")]
Year = Annotated[int | None, text_option("YYYY", "One of the plan's years. The default is the first.")]
Where = Annotated[list[str] | None, text_option("COLUMN=VALUE", "Keep only these rows. May be repeated.")]
TimeColumn = Annotated[str | None, text_option("NAME", "The column of timestamps, if there are several.")]


def _as_list(text: str | None) -> list[Any] | None:
    from systems.reading.toml import read_value

    return [read_value(part) for part in text.split(",")] if text else None


Sizes = Annotated[str | None, typer.Option(metavar="MW,MW", callback=_as_list, help="The fleet sizes to try.")]
