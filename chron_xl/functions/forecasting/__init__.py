"""The wizard's category Forecasting: functions that share one signature and return a `Report`."""
