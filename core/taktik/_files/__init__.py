"""Reading and writing files. It looks nothing up: it is handed the problems and formats to try."""
