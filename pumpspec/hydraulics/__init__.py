"""Solves a network for its flows and heads. It works on plain numbers, and knows nothing of specs or of tracing."""
