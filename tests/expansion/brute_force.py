"""A small expansion problem as one mixed-integer program, with its money on paper. It shares no code with gridworth."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

FIRST, OIL_MW, SECOND_MW, BLOCK_MW = 2030, 40, 6, 4
# Heat rates, and the battery's efficiency each way. Fuel is $10 and 100 kg for oil, and $6 and 50 kg for gas.
MMBTU_PER_MWH, EFFICIENCY = {"old": 12, "second": 10, "engine": 8}, 0.9


@dataclass(frozen=True)
class Island:
    years: list  # from 0
    load_mw: list
    profiles: dict
    offers: dict  # by name, its row of candidates.csv
    second_om_usd_per_kw: float
    terminal_usd: float
    take_or_pay_mmbtu: float
    rates: dict  # discount_rate, fuel_escalation, om_escalation, inflation and degradation
    load_growth: float
    targets: dict  # by key, the level in the last year


class Program:
    def __init__(self):
        self.usd, self.upper, self.whole, self.rows = [], [], [], []

    def var(self, usd=0.0, upper=np.inf, whole=False):
        self.usd.append(usd), self.upper.append(upper), self.whole.append(whole)
        return len(self.usd) - 1

    def row(self, terms, upper=0.0, lower=-np.inf):
        self.rows.append((terms, lower, upper))

    def least_usd(self):
        """None if nothing is feasible."""
        matrix = np.zeros((len(self.rows), len(self.usd)))
        for at, (terms, _, _) in enumerate(self.rows):
            for x, factor in terms:
                matrix[at, x] += factor
        rows, options = LinearConstraint(matrix, *np.array([row[1:] for row in self.rows]).T), {"mip_rel_gap": 1e-8}
        return milp(
            self.usd, constraints=rows, integrality=self.whole, bounds=Bounds(0, self.upper), options=options
        ).fun


def times(terms, factor):
    return [(x, factor * own) for x, own in terms]


def least_cost_usd(island):
    p, r, offers, horizon = Program(), island.rates, island.offers, range(island.years[-1] + 1)
    worth = [(1 + r["inflation"]) / (1 + r["discount_rate"]) ** (y + 1) for y in horizon]
    real = (1 + r["discount_rate"]) / (1 + r["inflation"]) - 1
    decided = set(island.years)
    for y in horizon:  # the end of a life calls for a decision
        lives = (row["life_years"] for row in offers.values() if row.get("action", "build") == "build")
        decided |= {y + life for life in lives if y in decided and y + life in horizon}
    operated = sorted(decided | {y - 1 for y in decided if y})

    def charges(usd, first, life, last):
        payment = usd / sum((1 + real) ** -(k + 1) for k in range(life))
        years = range(first, min(first + life, last + 1))
        return sum(
            payment * (1 + r["inflation"]) ** (y - first + 1) / (1 + r["discount_rate"]) ** (y + 1) for y in years
        )

    has = defaultdict(list)  # by name and year
    for name, row in offers.items():
        life, since, step = row.get("life_years", 99), 0, row.get("block_mw", 1)
        for y in sorted(decided):
            serves = range(y, min(y + life, len(horizon)))
            if name == "gas":
                x = p.var(sum(island.terminal_usd * (1 + r["inflation"]) ** k * worth[k] for k in serves), 1, True)
            elif name == "second":
                saved = sum(island.second_om_usd_per_kw * (1 + r["om_escalation"]) ** k * worth[k] for k in serves)
                x = p.var(row["capital_usd"] * worth[y] - 1000 * SECOND_MW * saved, 1, True)
            elif name == "old":
                x, serves = p.var(charges(row["capital_usd"], y, life, horizon[-1]), 1, True), horizon[y:]
                left_out = charges(row["capital_usd"], y, life, 99) - p.usd[x]
                has["conversions", 0].append((x, y, p.var(left_out)))
            else:
                most = (row.get("max_mw_per_year") or np.inf) * (y + 1 - since) / step
                x = p.var(charges(1000 * step * row["capital_usd_per_kw"], y, life, horizon[-1]), most, step > 1)
            mwh = p.var(charges(1000 * row.get("capital_usd_per_kwh", 0), y, life, horizon[-1]))
            for k in serves:
                has[name, k].append((x, step))
                has[f"{name} left", k].append((x, (1 - r["degradation"] * (name == "sun")) ** (k - y)))
                has[f"{name} mwh", k].append((mwh, 1) if "capital_usd_per_kwh" in row else (x, 2))
            since = y + 1
        for y in horizon:
            p.row(has[name, y], (row.get("max_mw") or np.inf) if "capital_usd_per_kw" in row else 1)
    for x, first, stranded in has["conversions", 0]:
        for y in horizon[first + 1 :]:
            p.row([(x, 1), *has["gas", y - 1], *times(has["gas", y], -1), (stranded, -1)], 1)
    for y, own in zip(operated, np.eye(len(operated)), strict=True):
        shares = np.interp(horizon, operated, own) * worth
        fuel, om = (shares @ (1 + r[rate]) ** np.array(horizon) for rate in ("fuel_escalation", "om_escalation"))
        _operate(p, island, {name: terms for (name, k), terms in has.items() if k == y}, y, fuel, om)
    kept_usd = sum(
        1000 * SECOND_MW * island.second_om_usd_per_kw * (1 + r["om_escalation"]) ** y * worth[y] for y in horizon
    )
    return None if (usd := p.least_usd()) is None else usd + kept_usd


def _operate(p, island, has, year, fuel_worth, om_worth):
    has, hours = defaultdict(list, has), range(len(island.load_mw))
    load_mw, each_h = np.array(island.load_mw) * (1 + island.load_growth) ** year, 8760 / len(hours)
    stored, on_oil, on_gas, fossil_mwh = [p.var() for _ in hours], [], [], []
    for t in hours:
        made = {g: p.var(each_h * 10 * rate * fuel_worth) for g, rate in MMBTU_PER_MWH.items()}
        gas, plants = p.var(each_h * 6 * MMBTU_PER_MWH["old"] * fuel_worth), p.var()
        charge, discharge = p.var(), p.var(each_h * 2 * om_worth)
        supply = [(x, 1) for x in (*made.values(), gas)]
        p.row([*supply, (plants, 1), (discharge, 1), (charge, -1)], load_mw[t], load_mw[t])
        p.row([(plants, 1), *(x for k, own in island.profiles.items() for x in times(has[f"{k} left"], -own[t]))])
        p.row([(made["old"], 1), (gas, 1)], OIL_MW)
        p.row([(made["second"], 1), *times(has["second"], SECOND_MW)], SECOND_MW)
        p.row([(stored[t], 1), (stored[t - 1], -1), (charge, -EFFICIENCY), (discharge, 1 / EFFICIENCY)], 0, 0)
        limits = (made["engine"], "engine", 1), (charge, "battery", 1), (discharge, "battery", 1)
        for x, name, mw in (*limits, (stored[t], "battery mwh", 1), (gas, "old", OIL_MW), (gas, "gas", OIL_MW)):
            p.row([(x, 1), *times(has[name], -mw)])
        on_oil += [(x, each_h * MMBTU_PER_MWH[g]) for g, x in made.items()]
        on_gas.append((gas, each_h * MMBTU_PER_MWH["old"]))
        fossil_mwh += times(supply, each_h)
    p.row([*times(has["gas"], island.take_or_pay_mmbtu), *times(on_gas, -1), (p.var(6 * fuel_worth), -1)])
    if year == island.years[-1]:
        if share := island.targets.get("renewable_target"):
            p.row(fossil_mwh, (1 - share) * each_h * load_mw.sum())
        p.row([*times(on_oil, 0.1), *times(on_gas, 0.05)], island.targets.get("co2_cap_t", np.inf))
