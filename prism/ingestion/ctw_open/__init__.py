"""The data of the small open economy, from a file of the user's own."""
