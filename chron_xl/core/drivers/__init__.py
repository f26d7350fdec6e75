"""What drives demand, made ready for a model: working days, climate, and readings by step."""
