"""Finding plugins, each only when it is needed."""
