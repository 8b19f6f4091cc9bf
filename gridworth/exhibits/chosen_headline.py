"""The sentences of the report's first screen, where builds were chosen."""

from collections.abc import Iterator, Sequence

from gridworth.digits import rounded, significant
from gridworth.exhibits.chosen_index import ChosenView
from gridworth.exhibits.chosen_sentences import FIXED_BUILD, LONG_RUN, furthest_from_plan, has_candidates
from gridworth.exhibits.chosen_tables import LEAST_MW
from gridworth.exhibits.result_index import ValuationView
from gridworth.exhibits.summary_figures import long_run_details, total_digits
from gridworth.results.schema.expand import ExpandSummary

MOST_NAMED = 3


def of_expansion(s: ExpandSummary, chosen: Sequence[ChosenView]) -> Iterator[str]:
    compared, money = s["comparison"], chosen[0].currency
    first, last = compared["first_year"], compared["last_year"]
    span = f"from {first} to {last}" if last > first else f"in {first}"
    builds = "the least-cost builds" if has_candidates(chosen[0]) else "the builds that are written"
    yield (
        f"The figure is the net present value (NPV) of the whole grid's cost {span}"
        f"{', without the fleet' * s['without_fleet']}, with {builds}, at "
        f"{100 * compared['discount_rate']:.4g}% and in {compared['dollar_year']} {money.plural}. "
        "Each year's cost falls at that year's end."
    )
    yield from map(_built, chosen)
    apart = max(map(furthest_from_plan, chosen))
    yield f"Run by unit commitment, each simulated year costs within {apart:.1%} of what was planned."


def of_long_run(valued: Sequence[ValuationView]) -> Iterator[str]:
    fixed = []
    for one in valued:
        if (details := long_run_details(one.own)) and (usd := details["fixed_build_usd_per_mwh"]) is not None:
            digits = total_digits(one.figures["methods"]["hawaii"], one.currency)
            amount = f"{'−' * (usd < 0)}{one.currency.prefix}{rounded(abs(usd), digits)}/MWh"
            fixed.append(amount + f" under {one.label}" * (len(valued) > 1))
    if any(long_run_details(one.own) for one in valued):
        yield LONG_RUN
    if fixed:
        yield f"{FIXED_BUILD} It is {', and '.join(fixed)}."


def _built(one: ChosenView) -> str:
    sizes = {
        name: (
            sum(own[name]["mw"] for own in one.builds.values()),
            sum(own[name]["mwh"] for own in one.builds.values()),
        )
        for name in next(iter(one.builds.values()), {})
    }
    built = sorted((name for name, size in sizes.items() if max(size) > LEAST_MW), key=lambda name: -sizes[name][0])
    listed = [
        f"{significant(sizes[name][0])} MW{f' ({significant(sizes[name][1])} MWh)' * bool(sizes[name][1])} of {name}"
        for name in built[:MOST_NAMED]
    ]
    if rest := built[MOST_NAMED:]:
        listed.append(f"{significant(sum(sizes[name][0] for name in rest))} MW besides")
    joined = " and ".join(filter(None, (", ".join(listed[:-1]), *listed[-1:])))
    return f"Plan {one.plan} builds {joined or 'nothing from the candidates'}."
