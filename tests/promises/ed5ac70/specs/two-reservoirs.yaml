# One station fills two tanks. The lower one is throttled, or it would take nearly all the flow.
pumpspec: 1
project:
  title: Elevatória para dois reservatórios
  client: Nome do cliente
  location: Cidade, UF
  document: MC-007
site: {altitude: 700 m}
station: {elevation: 700 m}
fluid: {name: water, temperature: 22 °C}
losses: {method: hazen_williams}
suction:
  level: 701.5 m
  pipes:
    - {series: pvc_defofo, size: DN 200, length: 5 m, fittings: [entrance, gate_valve]}
discharge:
  pipes:
    - {name: Barrilete, series: pvc_defofo, size: DN 150, length: 3 m, per_pump: true, end_elevation: 700 m, fittings: [check_valve, gate_valve]}
    - {name: Adutora, series: pvc_defofo, size: DN 150, length: 417 m, end_elevation: 712 m, fittings: [{type: bend_90, count: 2}]}
  branches:
    Centro:
      pipes:
        - series: pvc_defofo
          size: DN 100
          length: 180 m
          end_elevation: 730 m
          fittings: [tee_branch, {name: Válvula de regulagem, kv: 55}, check_valve, exit]
      level: {min: 731 m, max: 734 m}
      flow: 45 m3/h
    Alto:
      pipes:
        - {series: pvc_defofo, size: DN 100, length: 520 m, end_elevation: 737 m, fittings: [tee_run, gate_valve, check_valve, exit]}
      level: {min: 738 m, max: 740 m}
      flow: 28 m3/h
pumps:
  # A textbook curve, with an illustrative NPSH required.
  - {curve: {file: exercise-pump-174.csv}, speed: 3500 rpm, impeller: 174 mm, trim_to: 162 mm, npsh_required: 4.5 m, standby: 1}
energy: {tariff: 0.7, hours_per_year: 6000 h}
