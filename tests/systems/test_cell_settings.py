"""`[cells]`: a key in place of a table's cell."""

import pytest

import gridworth
from systems.reading.folder import read_case
from tests.paper import battery, write_case


@pytest.fixture
def case(tmp_path):
    folder = write_case(tmp_path / "case", [50] * 2, storage=[battery(10, 40)])
    (folder / "storage.csv").write_text("name;power (kW);energy_mwh;round_trip_efficiency (%)\nbig one;1500,5;40;81\n")
    return folder


def test_a_value_is_in_gridworths_unit_whatever_the_table_states(case):
    keys = ['cells.storage."big one".power_mw=2.5', 'cells.storage."big one".round_trip_efficiency=0.5']
    read = read_case(case, [*keys, "cells.units.A.must_run=true", "cells.groups.both={units=['A','B'],min_mw=7.5}"])
    (store,), (group,) = read.system.storage, read.system.groups
    assert (store.power_mw, store.round_trip_efficiency, store.energy_mwh) == (2.5, 0.5, 40)
    assert [unit.must_run for unit in read.system.units] == [True, False]
    assert (group.units, group.min_mw, group.min_on) == (("A", "B"), 7.5, 0)
    assert any("has 2.5 by [cells], not 1500,5" in remark.message for remark in read.readings)


@pytest.mark.parametrize("quoted", ['"No. 1=a"', "'No. 1=a'"])
def test_a_name_in_quotes_may_hold_a_dot_or_an_equals_sign(case, quoted):
    keys = [f"cells.reserves.{quoted}.direction=up", f"cells.reserves.{quoted}.base_mw=0.5"]
    assert [(one.name, one.base_mw) for one in read_case(case, keys).system.reserves] == [("No. 1=a", 0.5)]


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("cells.unit", "{}", "write 'units'"),
        ("cells.outages", "{}", "no names"),
        ("cells.units.C", "{min_mw=1}", "give its max_mw too"),
        ("cells.units.A.max_mv", "1", "write 'max_mw'"),
        ("cells.units.A.max_mw", "'big'", "not a number"),
        ("cells.units.A.max_mw", "-1", "0"),
        ("cells.groups.steam", "{min_on=1}", "no unit's group is 'steam'"),
    ],
)
def test_a_fault_is_laid_at_the_key(case, key, value, said):
    with pytest.raises(gridworth.InputError) as caught:
        read_case(case, [f"{key}={value}"])
    assert [(p.file, p.column, said in str(p)) for p in caught.value.problems] == [("--set", key, True)]
