"""What avoided quantities are worth: pure functions of quantities and prices."""
