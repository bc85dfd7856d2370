# Three sectors of sprinklers are watered one at a time. pumpspec finds the hardest, and fits the pump to all three.
pumpspec: 1
project:
  title: Irrigação em três setores
  client: Nome do cliente
  location: Cidade, UF
  document: MC-012
site: {altitude: 450 m}
fluid: {name: water, temperature: 25 °C}
losses: {method: hazen_williams}
in_use: {at_once: 1}
suction:
  level: -2 m
  inlet_elevation: -2.8 m
  pipes:
    - {series: pvc_soldavel, size: auto, length: 6 m, fittings: [foot_valve, bend_90]}
discharge:
  pipes:
    - {name: Principal, series: pvc_pba_15, size: DN 75, length: 20 m, end_elevation: 2 m, fittings: [check_valve, gate_valve, bend_90]}
  branches:
    Várzea:
      pipes:
        - &lateral {series: pvc_pba_15, size: DN 75, length: 72 m, fittings: [tee_branch, gate_valve]}
      # The sprinkler's rated point is illustrative: take it from its maker.
      outlet: &sprinklers {count: 12, elevation: 1 m, height: 1.5 m, flow: 1.6 m3/h, pressure: 30 mca, max_pressure: 42 mca}
    Encosta:
      pipes: [{<<: *lateral, length: 66 m}]
      outlet: {<<: *sprinklers, count: 11, elevation: 6 m}
    Horta:
      pipes: [{<<: *lateral, length: 78 m}]
      outlet: {<<: *sprinklers, count: 13, elevation: 3 m}
pumps:
  - {catalog: generic, trim_to: auto}
energy: {tariff: 0.65, hours_per_year: 1800 h}
