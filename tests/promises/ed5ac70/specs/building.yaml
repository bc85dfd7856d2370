# A block of flats: demand from its consumers, pipes sized by Forchheimer, an upper tank and a standby pump.
# Names and decimals may be typed as in Brazil.
pumpspec: 1
decimal: comma
project:
  title: Recalque de água fria do bloco B
  client: Nome do cliente
  location: Cidade, UF
  document: MC-002
  description: Recalque do reservatório inferior ao superior de um edifício residencial de dez pavimentos.
site: {altitude: 760 m}
fluid: {name: água, temperature: 20 °C}
demand:
  hours_per_day: 6 h
  consumers:
    - {kind: apartamento, quantity: 160 pessoas}
    - {kind: jardim, quantity: 400 m²}
losses: {method: fair_whipple_hsiao, fittings: equivalent_length}
sizing: {method: forchheimer}
suction:
  level: {min: "0,3 m", max: "1,8 m"}
  pipes:
    - {series: pvc_soldavel, size: auto, length: 3 m, fittings: [Entrada normal, Registro de gaveta, Tê de saída lateral]}
discharge:
  level: 33,5 m
  pipes:
    # Each pump, the standby one too, has its own valves.
    - {series: pvc_soldavel, size: auto, length: 1 m, per_pump: true, fittings: [Válvula de retenção, Registro de gaveta]}
    - series: pvc_soldavel
      size: auto
      length: 45 m
      fittings: [{type: Joelho 90°, count: 5}, Saída de canalização]
pumps:
  - {catalog: generic, trim_to: auto, standby: 1}
storage: {days: 1, restart_at: 60 %}
energy: {tariff: "R$ 0,92"}
report: {annexes: true}
