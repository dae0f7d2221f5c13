"""A portfolio's loss: its distribution, and each loan's expected loss."""
