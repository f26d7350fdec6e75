"""Where the values lie in time, and the effects of dates and regressors that follow from it."""
