"""The loops round the method: over the scenarios, a catalogue's candidate pumps, priced pipe sizes, and air valves."""
