"""The text layouts of scheduling benchmarks, a file a layout."""
