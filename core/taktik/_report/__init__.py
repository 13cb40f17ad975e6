"""Results for people: the terminal, pictures and pages."""
