# One pump on a known system curve. With no `demand`, the pump sets the flow.
pumpspec: 1
extends: _association.yaml
project: {title: Uma bomba operando isolada}
pumps:
  - curve: {file: exercise-pump.csv, fit: quadratic}
