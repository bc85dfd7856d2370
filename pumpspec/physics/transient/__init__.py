"""Water hammer in a pumping main after a power failure (a "trip"), by the method of characteristics.

Everything is plain arrays in SI, with heads in metres. A reach is the pipe between two nodes. Its impedance, a/(gA), is
the change of head that a wave carries for each m³/s of change in flow. A period is the time that a wave takes to run to
the end of the line and back. The envelopes are the highest and lowest heads that each node has seen.

`trip` holds the inputs and results, `grid` places the nodes, and `characteristics` steps the line in time. `run_down`
and `devices` are its boundary conditions, and `ending` decides when to stop.
"""
