# Two laterals of 12 sprinklers run at a time, at the far end of the main. The pipes and the pump are chosen for them.
pumpspec: 1
project:
  title: Irrigação por aspersão
  client: Nome do cliente
  location: Cidade, UF
  document: MC-008
site: {altitude: 450 m}
fluid: {name: water, temperature: 25 °C}
losses: {method: hazen_williams}
suction:
  level: -2 m
  inlet_elevation: -2.8 m
  pipes:
    - {series: pvc_soldavel, size: auto, length: 6 m, fittings: [foot_valve, bend_90]}
discharge:
  pipes:
    - {name: Principal, series: pvc_pba_15, size: auto, length: 240 m, end_elevation: 9 m, fittings: [check_valve, gate_valve, bend_90]}
  branches:
    lateral:
      count: 2
      pipes:
        - {name: Lateral, series: pvc_pba_12, size: DN 75, length: 216 m, fittings: [tee_both, gate_valve]}
      # The sprinkler's rated point is illustrative: take it from its maker.
      outlet: {count: 12, elevation: 10 m, height: 1.5 m, flow: 1.4 m3/h, pressure: 30 mca}
pumps:
  - {catalog: generic, trim_to: auto}
energy: {tariff: 0.65, hours_per_year: 1800 h}
