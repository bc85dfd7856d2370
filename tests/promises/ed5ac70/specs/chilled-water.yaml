# A closed circuit: the pump overcomes only the losses, and the expansion vessel keeps the top floor full.
pumpspec: 1
project:
  title: Circuito de água gelada
  client: Nome do cliente
  location: Cidade, UF
  document: MC-009
fluid: {name: propylene_glycol, concentration: 25 %, temperature: 5 °C}
# In a closed circuit, the suction is the expansion vessel.
suction: {level: 1 m, gauge_pressure: 2 bar}
discharge:
  pipes:
    - &steel
      series: steel_sch40
      size: 3"
      pressure_rating: 16 bar # illustrative, as are the losses of the chiller and the coils
      name: Barrilete
      length: 2 m
      per_pump: true
      end_elevation: 0 m
      fittings: [check_valve, {type: gate_valve, count: 2}]
    # The way out and the way back, as one pipe.
    - &central {<<: *steel, name: Central, length: 58 m, per_pump: false, fittings: [{type: bend_90, count: 6}, {name: Chiller, loss: 55 kPa}]}
  branches:
    térreo:
      pipes:
        - {<<: *central, name: Térreo, size: 2", length: 36 m, fittings: [tee_branch, {name: Serpentina, loss: 35 kPa}, {name: Válvula de balanceamento, kv: 19}]}
      returns: true
      flow: 11 m3/h
    cobertura:
      pipes:
        - {<<: *central, name: Ida à cobertura, size: 2 1/2", length: 48 m, end_elevation: 15 m, fittings: [tee_run, {type: bend_90, count: 4}]}
        - {<<: *central, name: Volta da cobertura, size: 2 1/2", length: 48 m, fittings: [{name: Serpentina, loss: 45 kPa}, {type: bend_90, count: 4}]}
      returns: true
      flow: 18 m3/h
pumps:
  - {catalog: generic, trim_to: auto, standby: 1}
energy: {tariff: 0.85, hours_per_year: 3600 h}
