"""Looks pumps up in catalogues, audits and imports their curves, and models the generic family."""
