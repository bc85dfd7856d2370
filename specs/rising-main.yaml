# A rising main laid on a surveyed profile. Its diameter is the one of least cost over 20 years,
# and its pump, on a frequency drive, is set to just meet the design flow.
pumpspec: 1
project:
  title: Adutora de água tratada
  client: Nome da concessionária
  location: Cidade, UF
  document: MC-005
site: {altitude: 410 m}
station: {elevation: 410 m}
fluid: {name: water, temperature: 20 °C}
demand: {population: 5600, per_capita: 200 L/day, hours_per_day: 16 h}
suction:
  level: 411.5 m
  pipes:
    - {series: pvc_defofo, size: DN 150, length: 4 m, fittings: [entrance, gate_valve]}
discharge:
  level: 447 m
  pipes:
    - {name: Barrilete, series: pvc_defofo, size: DN 150, length: 3 m, per_pump: true, fittings: [check_valve, gate_valve]}
    - name: Adutora
      series: pvc_defofo
      size: auto
      # An illustrative survey of the ground, in estacas of 20 m.
      profile: {file: rising-main-survey.csv}
      cover: 1 m
      fittings: [{type: bend_90, count: 3}, exit]
sizing:
  method: least_cost
  prices: {DN 100: 120, DN 150: 190, DN 200: 290, DN 250: 420} # illustrative, for a metre laid
pumps:
  # A textbook curve, with an illustrative NPSH required.
  - {curve: {file: exercise-pump-174.csv}, speed: 3500 rpm, run_speed: auto, npsh_required: 4.5 m, standby: 1}
motor: {drive_efficiency: 97 %}
surge: {air_vessel: {air_volume: auto}} # without one, the column separates when the power fails
energy: {tariff: 0.7}
costs: {years: 20, discount_rate: 10 %}
report: {units: {flow: L/s}}
