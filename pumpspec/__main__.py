"""Lets `python -m pumpspec` stand for the command."""

from pumpspec.cli.main import main

if __name__ == "__main__":
    main()
