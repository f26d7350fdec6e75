"""The wizard's category Weather. `arguments` and `samples` hold what its functions share."""
