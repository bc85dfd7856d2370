"""One module per stage. A stage is a function from earlier results to its own frozen result."""
