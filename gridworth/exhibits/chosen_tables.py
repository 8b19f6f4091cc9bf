"""Tables of a chosen plan, for the screen and the report alike."""

from collections.abc import Iterator, Mapping, Sequence

from gridworth.digits import adding_up, figure, percent, scale_of
from gridworth.exhibits.blocks import Table
from gridworth.exhibits.chosen_index import ChosenView

# More would not fit 80 columns.
MOST_YEARS = 7
# Less than this is the solver's rounding.
LEAST_MW = 5e-4
Sizes = Mapping[tuple[str, str], Mapping[str, float]]  # by name and unit, and then by column


def build_tables(one: ChosenView) -> Iterator[Table]:
    """What is added in each year. Years and names with nothing are left out."""
    sizes: dict[tuple[str, str], dict[str, float]] = {}
    for year, own in one.builds.items():
        for name, build in own.items():
            for unit, size in (("MW", build["mw"]), ("MWh", build["mwh"])):
                if size > LEAST_MW:
                    sizes.setdefault((name, unit), {})[year] = size
    years = sorted({year for own in sizes.values() for year in own})
    if len(years) > 1:
        sizes, years = {key: own | {"Total": sum(own.values())} for key, own in sizes.items()}, [*years, "Total"]
    yield from _size_tables(f"What plan {one.label} builds in each year", "Built", sizes, years)


def deferred_tables(one: ChosenView) -> Iterator[Table]:
    """What is in service without the fleet and not with it, in each simulated year."""
    if (t := one.table("deferred")).empty:
        return
    years, sizes = list(one.choice["check"]), dict[tuple[str, str], dict[str, float]]()
    for year, name, mw, mwh in t[["name", "mw", "mwh"]].itertuples():
        for unit, size in (("MW", mw), ("MWh", mwh)):
            if str(year) in years and abs(size) > LEAST_MW:
                sizes.setdefault((str(name), unit), {})[str(year)] = size
    caption = f"What would be in service but for the fleet: {one.plan}"
    yield from _size_tables(caption, "Deferred by the fleet", sizes, years)


def deferred_cost_table(one: ChosenView) -> Table | None:
    """Over the years of the horizon in which the fleet is valued."""
    if (t := one.table("deferred")).empty:
        return None
    system, money = one.table("system_by_year"), one.currency
    years = system.index.intersection(one.table("value_by_year").index)
    factors = system["discount_factor"].loc[years].reindex(t.index, fill_value=0).to_numpy()
    usd = t[["capital_usd", "fixed_om_usd"]].mul(factors, axis=0).groupby(t["name"].astype(str).to_numpy()).sum()
    if (usd := usd[usd.abs().max(axis=1) >= 1]).empty:
        return None
    scale, word = scale_of(usd.abs().to_numpy().max(), money)
    digits = _digits([usd.abs().to_numpy().max() / scale])
    has_om = one.system["present_value_usd"]["fixed_om"] is not None or usd["fixed_om_usd"].any()
    columns = [adding_up(list(usd[column] / scale), digits) for column in usd.columns[: 1 + has_om]]
    rows = [
        (name, *(figure(amount, digits) for amount in cells))
        for name, *cells in zip([*usd.index, "Total"], *columns, strict=True)
    ]
    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])
    caption = f"The cost that the fleet defers: {one.plan}"
    return Table(
        caption, (f"Deferred, {span}: NPV, {money}{word}", "Capital", "Fixed O&M")[: 2 + has_om], rows, "", True
    )


def check_table(one: ChosenView) -> Table:
    """The planning model against unit commitment."""
    checks, money, rows = one.choice["check"], one.currency, []
    largest_usd = max(abs(y["simulated_total_usd"]) for y in checks.values())
    scale, word = scale_of(largest_usd, money)
    cost_digits = _digits([largest_usd / scale], 1000)
    most_mwh = max(max(y["planned_curtailed_mwh"], y["simulated_curtailed_mwh"]) for y in checks.values())
    each_mwh, unit = (1000, "GWh") if most_mwh >= 10_000 else (1, "MWh")
    targets = {year: one.system["by_year"][year]["renewable_target"] for year in checks}
    has_target = any(isinstance(share, float) for share in targets.values())
    for year, y in checks.items():
        planned_usd, simulated_usd, target = y["planned_total_usd"], y["simulated_total_usd"], targets[year]
        curtailed_mwh = y["planned_curtailed_mwh"], y["simulated_curtailed_mwh"]
        rows.append(
            (
                year,
                " / ".join(figure(usd / scale, cost_digits) for usd in (planned_usd, simulated_usd)),
                f"{simulated_usd / planned_usd - 1:+z.1%}" if planned_usd else "",
                " / ".join(figure(mwh / each_mwh) for mwh in curtailed_mwh),
                " / ".join(
                    percent(share, 1) for share in (y["planned_renewable_share"], y["simulated_renewable_share"])
                ),
                *[percent(target, 1) if isinstance(target, float) else ""] * has_target,
            )
        )
    headers = ("Planned /\nsimulated", f"Cost,\n{money}{word}", "Apart", f"Curtailed,\n{unit}", "Renewable\nshare")
    return Table(f"Plan {one.label}, as planned and as simulated", (*headers, *["Target"] * has_target), rows)


def _size_tables(caption: str, corner: str, sizes: Sizes, columns: Sequence[str]) -> Iterator[Table]:
    digits = _digits([abs(size) for own in sizes.values() for size in own.values()])
    count = -(-len(columns) // (MOST_YEARS + 1))
    each = -(-len(columns) // (count or 1))
    for at in range(count):
        some = columns[at * each : (at + 1) * each]
        rows = [
            (f"{name}, {unit}", *(_size(own.get(column), digits) for column in some))
            for (name, unit), own in sorted(sizes.items())
            if own.keys() & set(some)
        ]
        if rows:
            yield Table(caption + ", continued" * bool(at), (corner, *some), rows)


def _size(size: float | None, digits: int) -> str:
    """A small one gains digits, so that it does not read as nothing."""
    if size is None:
        return ""
    return next(figure(size, more) for more in range(digits, 5) if round(size, more) or more == 4)


def _digits(sizes: Sequence[float], whole_from: float = 100) -> int:
    largest = max(sizes, default=0)
    return 0 if largest >= whole_from else 1 if largest >= whole_from / 10 else 2
