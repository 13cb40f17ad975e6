"""From the cells of sheets to tables with roles, units and dates. It knows no file format and no problem."""
