"""A plan meets its adequacy target in every year, and builds no more for it than enumeration does."""

import numpy as np
import pytest
from scipy.stats import binom

import gridworth
from tests.expansion.grids import SUN, about, built, expanded, offer, offering, oil, refusal
from tests.paper import battery, unit

# Lost load then pays for nothing, and only the target builds.
CHEAP_LOSS = {"dispatch.unserved_usd_per_mwh": 101}


def fewest_blocks(old_mw, old_rate, block_mw, block_rate, days, load_mw=10):
    for count in range(99):
        up = np.arange(count + 1)
        chances, short_mw = binom.pmf(up, count, 1 - block_rate), load_mw - up * block_mw
        if days * chances @ (old_rate * (short_mw > 0) + (1 - old_rate) * (short_mw > old_mw)) <= 0.1:
            return count


def with_blocks(case, old_mw, old_rate, block_mw, block_rate, days, limits=None, **others):
    units = [oil(old_mw, forced_outage_rate=old_rate), unit("firm", 5, 110, forced_outage_rate=block_rate)]
    rows = [offer("firm", 100, 9, block_mw=block_mw) | (limits or {})]
    return offering(case, rows, load=[10] * 24 * days, units=units, **others)


@pytest.mark.parametrize(
    ("grid", "limits"),
    [
        ((10, 0.2, 5, 0.1, 1), {}),  # where the first block alone is of almost no use
        ((10, 0.2, 5, 0.1, 1), {"max_mw": 30}),
        pytest.param((12, 0.1, 3, 0.05, 9), {}, marks=pytest.mark.slow),
        pytest.param((6, 0.1, 1, 0.2, 5), {}, marks=pytest.mark.slow),
    ],
)
def test_it_builds_the_fewest_blocks(case, grid, limits):
    plan = gridworth.expand(with_blocks(case, *grid, limits)).summary["plans"]["reference"]
    assert built(plan, "firm") == [grid[2] * fewest_blocks(*grid)]


@pytest.mark.slow
def test_every_year_of_a_growing_load_meets_the_target(case):
    grid = 10, 0.1, 3, 0.1, 3
    folder = with_blocks(case, *grid, years=(2030, 2032, 2033), keys={"planning.load_growth": 0.15})
    result = gridworth.expand(folder)
    needed = [3 * fewest_blocks(*grid, 10 * 1.15**year) for year in (1, 2, 3)]
    assert np.cumsum(built(result.summary["plans"]["reference"], "firm")).tolist() == needed
    (folder / "candidates.csv").unlink()
    result.tables["changes"].to_csv(folder / "changes.csv")
    assert all(gridworth.adequacy(folder, year=year).summary["lole_days"] <= 0.1 for year in range(2030, 2034))


@pytest.mark.slow
def test_one_unit_of_any_size_fails_whole_and_the_refusal_says_so(case):
    units = [oil(10, forced_outage_rate=0.5), unit("firm", 5, 110, forced_outage_rate=0.3)]
    assert (
        "'firm' has no block_mw, so all of it fails at once"
        in refusal(case, [offer("firm", 100, max_mw=12)], units=units).message
    )


@pytest.mark.slow
def test_two_islands_that_are_equally_short(case):
    units = [unit(f"{age} {bus}", 2, 100, bus=bus) for age in ("old", "new") for bus in "xy"]
    tables = {"buses": [{"name": bus, "load_share": 1} for bus in "xy"], "units": units}
    tables["links"] = [{"name": "cable", "from_bus": "x", "to_bus": "y", "limit_mw": 0}]
    plan = expanded(case, [offer("new x", 1000), offer("new y", 1000)], keys=CHEAP_LOSS, **tables)
    assert built(plan, "new x") + built(plan, "new y") == about(3, 3)


@pytest.mark.slow
def test_storage_alone_is_firm_for_the_power_and_the_energy_of_the_peak(case):
    rows, tables = [offer("battery", 500, capital_usd_per_kwh=100)], {"units": [oil(8)], "storage": [battery(1, 4, 1)]}
    plan = expanded(case, rows, load=(4, 4, 4, 10, 10, 4), keys=CHEAP_LOSS, **tables)
    assert built(plan, "battery") + built(plan, "battery", "mwh") == about(2, 4)


@pytest.mark.slow
def test_sun_alone_is_firm_by_its_output_at_the_peak(case):
    tables = {"units": [oil(8)], "renewables": [SUN], "profiles": {"sun": [0, 0.5]}}
    assert built(expanded(case, [offer("sun", 5000)], load=(8, 10), keys=CHEAP_LOSS, **tables), "sun") == about(4)
