"""From results to verdicts. A check holds keys and numbers; its words are chosen by the report."""
