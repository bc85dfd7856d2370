"""The command line. `main.py` lists the commands, and everything is printed through `streams.py`."""
