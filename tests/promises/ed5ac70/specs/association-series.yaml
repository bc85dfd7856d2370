# Two identical pumps in series: their heads add up at one flow.
pumpspec: 1
extends: _association.yaml
project: {title: Duas bombas em série}
station: {arrangement: series}
pumps:
  - {count: 2, curve: {file: exercise-pump.csv, fit: quadratic}}
