"""Reading instances and results, and writing them safely."""
