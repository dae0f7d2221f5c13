"""What the benchmarks share: the stopwatch, the callers, the baselines and the table."""
