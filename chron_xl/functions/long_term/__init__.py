"""The wizard's category Long-term demand: Dourille's models."""
