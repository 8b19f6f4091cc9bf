"""Switch's examples, imported with their candidates and planned, against the costs that Switch publishes for them."""

import pytest

from tests import switch_models as sm


@pytest.mark.parametrize("name", ["copperplate0", "new_builds_only", "storage"])
def test_an_example_costs_what_switch_publishes(name, shared, tmp_path):
    source = shared / f"data/switch-examples/{name}"
    published_usd = float((source / "outputs/total_cost.txt").read_text())
    lost, plan = sm.import_and_expand(source, tmp_path)
    # Neither bears on the optimum: Switch reads no such column, and applies that rate to no such plant.
    assert all("load_zones.csv" in line or "outage" in line for line in lost), lost
    for model in ("planned", "system"):
        # The period starts in 2017, and Switch discounts to 2015 at 5%.
        assert sm.as_switch_counts_usd(plan[model], 1.05**-2) == pytest.approx(published_usd, rel=1e-3)
