"""From a table to the rows and arrays that are asked for. Start at `by_role`."""
