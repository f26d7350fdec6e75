"""The first step: a file's bytes as sheets of cells. `sheets.open_sheets` is the way in."""
