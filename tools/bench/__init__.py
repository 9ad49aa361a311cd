"""Benchmarks. Each one writes tables to nbs/reference/results/, which the benchmark page shows."""
