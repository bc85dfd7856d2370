"""The error that both PDF engines raise."""


class EngineUnavailable(RuntimeError):
    """A PDF engine cannot run on this machine. The message says how to mend that."""
