"""The last step: labelled values as named series on calendars. `assembly` is the way in."""
