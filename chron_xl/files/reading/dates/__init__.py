"""The second step: finding a sheet's dates and reading them. `time_axis` is the way in."""
