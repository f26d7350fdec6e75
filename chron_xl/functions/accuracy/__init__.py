"""The wizard's category Accuracy: how well the methods would have forecast."""
