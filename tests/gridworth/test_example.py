import subprocess
import sys

import pandas as pd

import gridworth
from tests.paper import ROOT

EXAMPLE = ROOT / "cases/oahu"


def test_hours_are_what_the_seeded_script_makes(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/make_oahu_hours.py", tmp_path / "hourly.csv"], check=True)
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "hourly.csv"), pd.read_csv(EXAMPLE / "hourly.csv"), atol=1.1e-3
    )


def test_example_is_clean_and_near_its_reliability_target(tmp_path):
    gridworth.init(tmp_path / "new")
    assert gridworth.check(tmp_path / "new").summary["unlikely"] == []
    assert 0.05 < gridworth.adequacy(tmp_path / "new").summary["lole_days"] < 0.2


def test_example_curtails_and_is_labelled_synthetic(tmp_path):
    result = gridworth.dispatch(EXAMPLE, start="2025-04-01", days=3, out=tmp_path / "out")
    assert result.summary["curtailed_mwh"] > 0
    for file in ("summary.json", "notes.txt", "hourly.csv", "stack.csv"):
        assert "synthetic" in (tmp_path / "out" / file).read_text(encoding="utf-8").lower()
