"""One module a paper: its published numbers beside ours."""
