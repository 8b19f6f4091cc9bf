"""Fetches and checks the public files, and builds the reference cases, in GRIDWORTH_SHARED or else in shared/."""

import argparse
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from urllib.parse import urlsplit

from validation.data import el_hierro, island_cases, rps_study
from validation.data.case_files import BuiltCase, checksum, place
from validation.data.download import Unreachable, download, is_in_place
from validation.data.expansion_case import oahu_expansion
from validation.data.ieee_rts import ieee_rts_79
from validation.data.manifest import FILE, DataError, Manifest, inside, read_manifest
from validation.folder import folder_to_fill

# Each case's builder, and the files that it reads.
BUILDERS: dict[str, tuple[Callable[[Path], BuiltCase], Sequence[str]]] = {
    "ieee-rts-79": (lambda _: ieee_rts_79(), ()),
    "oahu-2020": (island_cases.oahu_2020, rps_study.FILES),
    "oahu-2020-high-pv": (island_cases.oahu_2020_high_pv, rps_study.FILES),
    "oahu-storage": (island_cases.oahu_storage, rps_study.FILES),
    "oahu-expansion": (oahu_expansion, (rps_study.LOADS, rps_study.SHAPES)),
    "el-hierro": (lambda _: el_hierro.el_hierro(), el_hierro.FILES),
    "maui-cycling": (island_cases.maui_cycling, (rps_study.WORKBOOK, rps_study.LOADS, rps_study.SHAPES)),
}


def fetch_files(manifest: Manifest, folder: Path, faults: list[str]) -> set[str]:
    """The paths of the files that are then right."""
    right, unreachable, not_tried = set[str](), set[str](), 0
    for source in manifest.sources:
        for file in source.files:
            host = urlsplit(file.url).netloc
            try:
                if is_in_place(file, folder):
                    right.add(file.path)
                elif not file.url:
                    print(f"Not fetchable: {file.path} ({source.what}). The tests that need it will skip.")
                elif host in unreachable:
                    not_tried += 1
                else:
                    download(file, folder)
                    right.add(file.path)
                    print(f"Fetched {file.path}", flush=True)
            except (DataError, OSError) as error:
                faults.append(f"{file.path}: {error}.")
                if isinstance(error, Unreachable):
                    unreachable.add(host)
    if not_tried:
        faults.append(f"Files that were not tried, because their host cannot be reached: {not_tried}.")
    return right


def build_case(name: str, sha256: str, folder: Path, right: set[str]) -> None:
    if name not in BUILDERS:
        raise DataError("it has no builder")
    (build, needs), target = BUILDERS[name], inside(folder, f"cases/{name}")
    if target.exists():
        if checksum(target) != sha256:
            raise DataError(
                "it differs from the reference case, and was left as it is. Move it away, and run this again"
            )
    elif missing := [path for path in needs if path not in right]:
        raise DataError(f"it cannot be built without {missing[0]}")
    else:
        place(build(folder), target, sha256)
        print(f"Built cases/{name}", flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python run.py data", description=__doc__)
    parser.add_argument("--manifest", type=Path, default=FILE, help="another list of files, such as a mirror's")
    options, folder, faults, cases = parser.parse_args(arguments), folder_to_fill(), list[str](), 0
    try:
        manifest = read_manifest(options.manifest)
        folder.mkdir(parents=True, exist_ok=True)
    except (DataError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    right = fetch_files(manifest, folder, faults)
    for name, sha256 in manifest.cases.items():
        try:
            build_case(name, sha256, folder, right)
            cases += 1
        except (DataError, OSError) as error:
            faults.append(f"cases/{name}: {error}.")
    files = sum(len(source.files) for source in manifest.sources)
    print(f"{folder} has {len(right)} of {files} files and {cases} of {len(manifest.cases)} cases.", flush=True)
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again to fetch the rest.")
