"""The third step: a sheet's tables as labelled values. `finding.read_tables` is the way in."""
