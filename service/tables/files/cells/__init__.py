"""From written cells to typed columns."""
