"""The weights of Switch's timeseries as numbers of copies, since every hour of a case counts alike."""

from systems.importers.draft import Draft

HOURS_A_YEAR = 8760
# A timeseries' share of the hours may be off by this share of itself before that is listed.
TOLERANCE = 1e-3


def copies_by_weight(draft: Draft, scales: dict[str, float], hours: dict[str, int]) -> dict[str, int]:
    """The fewest that keep the proportions, or else those nearest to a year. Each timeseries has at least one."""
    if not (weighted_h := sum(scales[name] * hours[name] for name in scales)):
        return dict.fromkeys(scales, 1)

    def rounded(copies_per_scale: float) -> dict[str, int]:
        return {name: max(round(scale * copies_per_scale), 1) for name, scale in scales.items()}

    def total_h(copies: dict[str, int]) -> int:
        return sum(copies[name] * hours[name] for name in copies)

    def misses(copies: dict[str, int]) -> list[str]:
        due = {name: scale * total_h(copies) / weighted_h for name, scale in scales.items()}
        off = (name for name in due if abs(copies[name] - due[name]) > TOLERANCE * due[name])
        return [f"{name} ({copies[name]} for {due[name]:.2f})" for name in off]

    lightest = min(scale for scale in scales.values() if scale)
    most = int(lightest * HOURS_A_YEAR / weighted_h)
    trials = (rounded(fewest / lightest) for fewest in range(1, most + 1))
    copies = next((trial for trial in trials if not misses(trial)), rounded(HOURS_A_YEAR / weighted_h))
    draft.not_carried.each("Part of the weights in ts_scale_to_period, which become whole copies", misses(copies))
    if max(copies.values()) > 1:
        text = "Each timeseries is repeated in proportion to its weight"
        draft.assumptions.each(text, (f"{name} ({number})" for name, number in copies.items()))
    return copies
