"""Transmission and distribution losses that a distributed resource avoids."""

TRANSFORMER_LOSS_RATE = 0.02


def loss_adder(loss_rate: float) -> float:
    """Extra generation avoided for each MWh made at the load: value is divided by 1 − loss rate (Swisher 2015)."""
    return 1 / (1 - loss_rate) - 1


def peak_loss_rate(average_loss_rate: float, load_factor: float) -> float:
    """Loss rate at system peak: fixed transformer loss plus line loss that grows with load (Swisher 2015)."""
    fixed = min(TRANSFORMER_LOSS_RATE, average_loss_rate)
    return fixed + (average_loss_rate - fixed) / load_factor
