"""Solves the Switch models in the folders given, and writes outputs/operation.json in each."""

import json
import os
import sys
from pathlib import Path

from pyomo.environ import value
from switch_model import solve
from switch_model.reporting import save_generic_results

PER_PERIOD = "FuelCostsPerPeriod", "EmissionsCosts"


def operation(m):
    """The first period's operating cost and CO2, as means over its weighted hours, and the whole present value."""
    period = m.PERIODS.first()
    weights = {t: value(m.tp_weight_in_year[t]) for t in m.TPS_IN_PERIOD[period]}
    usd = sum(value(getattr(m, name)[t]) * weights[t] for name in m.Cost_Components_Per_TP for t in weights)
    usd += sum(value(getattr(m, name)[period]) for name in PER_PERIOD if hasattr(m, name))
    hours = sum(weights.values())
    means = {"usd_per_h": usd / hours, "co2_t_per_h": value(m.AnnualEmissions[period]) / hours}
    return means | {"total_usd": value(m.SystemCost)}


if __name__ == "__main__":
    for folder in [Path(name).resolve() for name in sys.argv[1:]]:
        os.chdir(folder)
        sys.path.insert(0, str(folder))  # for a model's own modules
        words = ["--solver", "appsi_highs", "--solver-options-string", "mip_rel_gap=0", "--log-level", "error"]
        model = solve.main(solve.get_option_file_args(extra_args=words), return_instance=True)
        model.del_component("dual")  # HiGHS has none for a mixed-integer program
        solve.solve(model)
        Path("outputs").mkdir(exist_ok=True)
        save_generic_results(model, "outputs", sorted_output=False)
        Path("outputs/operation.json").write_text(json.dumps(operation(model)))
