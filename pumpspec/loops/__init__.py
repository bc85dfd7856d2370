"""The loops round the method: over the scenarios, over a catalogue's candidate pumps, and over priced pipe sizes."""
