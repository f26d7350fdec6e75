"""The wizard's category Simulation: series drawn from a model."""
