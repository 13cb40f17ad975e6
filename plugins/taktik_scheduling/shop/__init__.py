"""What the solvers of a shop with any feature share: its array form, its bounds, and the way to place a task."""
