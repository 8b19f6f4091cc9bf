"""`load` and `report`: a saved result again, and its report and workbook made afresh."""

from pathlib import Path

from dispatch.schedule import SimulationError
from gridworth.api.arguments import Location
from gridworth.result import Result, result_of
from gridworth.results.header import header
from gridworth.results.loading import load_of_case, load_result, open_manifest
from gridworth.results.manifest import saved_hashes
from gridworth.results.rebuilt_exhibits import ELSEWHERE, replace_exhibits
from gridworth.results.users_files import kept_notice
from systems.files.writing import check_writable
from systems.result_warning import warning


def load(folder: Location) -> Result:
    """Opens a saved result, and refuses one whose files have changed. Each table is read when it is asked for."""
    return Result(**vars(load_result(Path(folder))))


def report(folder: Location) -> Result:
    """Rebuilds a saved result's report.html and workbook.xlsx. One that you have edited is kept beside the new."""
    from gridworth.exhibits import NO_WORKBOOK, exhibits, has_workbook

    root = Path(folder)
    result, manifest = load_of_case(root), open_manifest(root)
    check_writable(folder, root.resolve(), (), ELSEWHERE)
    files, warnings = exhibits(result), []
    if (fault := files.pop(NO_WORKBOOK, None)) is None and has_workbook(result) and "workbook.xlsx" not in files:
        version = result.summary["gridworth_version"]
        message = (
            "workbook.xlsx was not rebuilt, and any that is there is unchecked: this gridworth's formulas do not give "
            f"the figures that gridworth {version} saved. Rebuild it with that version, "
            "or run the command again on the folder inputs and compare the two with 'gridworth diff'."
        )
        warnings.append(warning("workbook_not_rebuilt", message, saved_by=version))
    for name, kept in replace_exhibits(root, manifest, files):
        notice = kept_notice(name, kept, is_known=saved_hashes(manifest).get(name) is not None)
        warnings.append(warning("exhibit_kept", f"{notice} The rebuilt one takes its place.", name, kept_as=kept))
    if fault:
        raise SimulationError(f"{fault.decode()}Only report.html was rebuilt.")
    return result_of({"command": "report", **header(warnings), "folder": str(folder), "files": list(files)})
