"""`init`: a new case from a shipped example."""

from pathlib import Path

from gridworth.api.arguments import Location
from gridworth.result import Result, result_of
from gridworth.results.header import header
from gridworth.results.new_case_folder import check_free, write_new
from gridworth.results.schema.tools import (
    InitSummary,
)
from systems.files.input_files import CASE_WORKBOOK
from systems.problems import refusal, suggest


def init(dest: Location, *, example: str = "oahu", excel: bool = False) -> Result:
    """Copies a shipped example to a new or empty folder. With `excel` it is one workbook, which `dest` may name."""
    package = Path(__file__).resolve().parents[1]
    shipped = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"  # a wheel, or a checkout
    examples = sorted(path.parent.name for path in shipped.glob("*/case.toml"))
    if example not in examples:
        fix = suggest(example, examples, f"choose from: {', '.join(examples)}")
        raise refusal("--example", f"there is no example '{example}'", fix)
    files = {path.name: path.read_bytes() for path in sorted((shipped / example).iterdir()) if path.is_file()}
    command = "expand" if "candidates.csv" in files else "study" if "units.csv" in files else "value"
    folder, is_book = Path(dest), Path(dest).suffix.lower() == ".xlsx"
    check_free(folder, is_file=is_book)
    if excel or is_book:
        from gridworth.template import case_workbook  # only this needs xlsxwriter loaded

        files = {folder.name if is_book else CASE_WORKBOOK: case_workbook(files)}
        folder = folder.parent if is_book else folder
    write_new(folder, files)
    summary: InitSummary = {
        "command": "init",
        **header(),
        "example": example,
        "folder": str(dest),
        "next": command,
        "files": list(files),
    }
    return result_of(summary)
