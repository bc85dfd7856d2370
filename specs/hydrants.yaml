# A school's hydrant system, worked for the two least favoured hydrants in use at once.
# With more hydrants, state them all and add `in_use: {at_once: 2}`, and the worst two are found: see sectors.yaml.
# The flows, pressures and duration are placeholders: take them from the fire code that applies.
pumpspec: 1
project:
  title: Sistema de hidrantes da escola
  client: Nome do cliente
  location: Cidade, UF
  document: MC-006
  description: Bomba de incêndio afogada, com os dois hidrantes mais desfavoráveis em uso simultâneo.
site: {altitude: 600 m}
fluid: {name: water, temperature: 20 °C}
fire: {duration: 60 min}
losses: {method: hazen_williams, fittings: equivalent_length}
suction:
  level: {min: 0.3 m, max: 2.3 m}
  pipes:
    - {series: galvanized_medium, size: 3", length: 4 m, pressure_rating: 16 bar, fittings: [entrance, gate_valve, elbow_90]}
discharge:
  pipes:
    - &steel
      series: galvanized_medium
      size: 2 1/2"
      pressure_rating: 16 bar # illustrative: take it from the supplier
      length: 38 m
      end_elevation: 3 m
      fittings: [check_valve, gate_valve, {type: elbow_90, count: 4}]
  branches:
    H1:
      pipes:
        - {<<: *steel, length: 46 m, end_elevation: 10.5 m, fittings: [tee_run, {type: elbow_90, count: 3}, angle_valve]}
      # At the hydrant's valve; the hose and the nozzle are within this pressure.
      outlet: {elevation: 10.5 m, flow: 150 L/min, pressure: 30 mca, max_pressure: 100 mca}
    H2:
      pipes:
        - {<<: *steel, length: 22 m, end_elevation: 7.5 m, fittings: [tee_branch, {type: elbow_90, count: 2}, angle_valve]}
      outlet: {elevation: 7.5 m, flow: 150 L/min, pressure: 30 mca, max_pressure: 100 mca}
pumps:
  - speed: 3500 rpm
    # An illustrative curve, of no maker.
    curve:
      table: |
        Q (m³/h); H (m); η (%); NPSHr (m)
        0;  52;   0;
        8;  51;   34; 1,8
        16; 48,5; 52; 2,2
        24; 43;   58; 3,0
        32; 34;   53; 4,4
scenarios:
  só_H2: {title: Só o hidrante H2, discharge: {branches: {H1: {closed: true}}}}
