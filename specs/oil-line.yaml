# A textbook oil line, in laminar flow. The viscous duty is turned into a water duty, a pump is selected,
# and that pump's own curves are then corrected.
pumpspec: 1
project: {title: Transferência de óleo viscoso}
site: {gravity: 9.8 m/s2}
# With no `vapor_pressure`, the NPSH is reported as not checked.
fluid: {name: óleo, density: 813 kg/m3, viscosity: 300 cSt}
demand: {flow: 28.72 m3/h, safety_factor: 1.1}
suction: {level: 0 m}
discharge:
  level: 16.9 m
  pipes:
    - {series: steel_sch80, size: 2 1/2", length: 79.02 m, fittings: [exit]}
pumps:
  - {catalog: generic, trim_to: auto}
criteria:
  waive:
    - {check: discharge_velocity, reason: O diâmetro é um dado do exercício.}
    - {check: plausibility, reason: O exercício não inclui válvula de retenção.}
