# A textbook water curve put to work on oil, with 3-K fitting losses. The cold start sizes the motor.
pumpspec: 1
project: {title: Bomba existente em serviço com óleo}
fluid: {name: óleo lubrificante, density: 890 kg/m3, viscosity: 200 cSt, vapor_pressure: 0.1 kPa, hazardous: true}
losses: {fittings: three_k}
suction:
  level: 2.5 m
  pipes:
    - {series: steel_sch40, size: 6", length: 5 m, pressure_rating: 16 bar, fittings: [gate_valve, bend_90]}
discharge:
  level: 24 m
  gauge_pressure: 1 bar
  pipes:
    - series: steel_sch40
      size: 5"
      length: 90 m
      pressure_rating: 16 bar
      fittings: [check_valve, {type: bend_90, count: 4}, {name: Válvula de controle, kv: 110}, exit]
pumps:
  # The NPSH required is illustrative.
  - {curve: {file: exercise-pump-174.csv}, speed: 3500 rpm, impeller: 174 mm, npsh_required: 5 m}
scenarios:
  partida_a_frio:
    fluid: {viscosity: 400 cSt, density: 900 kg/m3}
