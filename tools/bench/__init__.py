"""Benchmarks. Each writes tables for the benchmark page to nbs/reference/results/."""
