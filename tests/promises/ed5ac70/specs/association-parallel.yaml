# Two identical pumps in parallel. The motor is set by the case in which one runs alone.
pumpspec: 1
extends: _association.yaml
project: {title: Duas bombas em paralelo}
pumps:
  - {count: 2, curve: {file: exercise-pump.csv, fit: quadratic}}
