"""Section builders: each turns results into blocks, and knows nothing of any format."""
