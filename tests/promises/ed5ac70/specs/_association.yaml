# A textbook exercise on pumps in series and in parallel: one system, and identical pumps.
fluid: {name: water, specific_weight: 9782.36 N/m3}
system: {polynomial: [20, 0, 36000], flow_unit: m3/s}
