"""From the values, dates and temperatures of a user to a `History` and its `Climate`."""
