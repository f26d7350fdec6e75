"""From a history to its parameters and its posterior: `estimation` leads the way."""
