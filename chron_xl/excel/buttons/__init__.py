"""The buttons: their logic runs in Python, and gives orders to the add-in's VBA."""
