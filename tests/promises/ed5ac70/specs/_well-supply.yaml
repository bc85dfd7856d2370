# What the two versions of the well supply share. The figures are those of a published design:
# A. F. da Silva, final-year design project, UFRJ Macaé, 2016.
project:
  client: Nome do cliente
  location: Macaé, RJ
site: {altitude: 0 m}
fluid: {name: water, temperature: 25 °C}
# Two days of consumption are pumped in five hours.
demand: {daily_volume: 4200 L, days: 2, hours_per_day: 5 h}
storage: {days: 2, restart_at: 20 %}
costs:
  items:
    - {name: Poço, quantity: 1, unit_price: "R$ 2.504,36"}
    - {name: Abrigo da bomba, quantity: 1, unit_price: "R$ 1.612,65"}
    - {name: Instalação hidráulica, quantity: 1, unit_price: "R$ 1.883,54"}
    - {name: Montagem dos conjuntos motobomba, quantity: 2, unit_price: "R$ 241,41"}
    - {name: Conjunto motobomba, quantity: 2, unit_price: "R$ 800,00"}
