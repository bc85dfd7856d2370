# Two pumps on duty and one on standby, with a long rising main. Every combination of levels,
# age of pipe and pumps running is solved, and each check takes its own worst case.
pumpspec: 1
project:
  title: Estação elevatória de água tratada
  client: Nome do cliente
  location: Cidade, UF
  document: MC-004
  description: Elevatória com duas bombas em operação e uma de reserva, e adutora de 1400 m até o reservatório de distribuição.
  # Whoever signs fills this in; until then the memorial is marked as a draft.
  # engineer: {name: Nome do responsável, registration: CREA-UF 000000, art: "0000000000"}
  revisions:
    - {id: A, description: Emissão inicial}
site: {altitude: 500 m}
station: {elevation: 500 m}
fluid: {name: water, temperature: 25 °C}
demand: {flow: 180 m3/h, hours_per_day: 20 h}
losses: {method: hazen_williams}
suction:
  level: {min: 498 m, max: 501 m}
  inlet_elevation: 497 m
  pipes:
    - {series: pvc_defofo, size: DN 200, length: 6 m, per_pump: true, fittings: [foot_valve, bend_90]}
discharge:
  level: {min: 542 m, max: 544 m}
  pipes:
    - name: Barrilete
      series: pvc_defofo
      size: DN 150
      length: 5 m
      per_pump: true
      end_elevation: 500 m
      fittings: [check_valve, gate_valve, tee_branch]
    - &main
      name: Vale
      series: pvc_defofo
      size: DN 250
      length: 900 m
      end_elevation: 503 m
      aged: {hazen_williams_c: 125}
      fittings: [{type: bend_45, count: 4}]
    - {<<: *main, name: Encosta, length: 500 m, end_elevation: 540 m, fittings: [bend_90, exit]}
pumps:
  - count: 2
    standby: 1
    speed: 3500 rpm
    # An illustrative curve, of no maker.
    curve:
      table: |
        Q (m³/h); H (m); η (%); NPSHr (m)
        0;   70; 0;
        50;  65; 55; 2,0
        80;  59; 72; 2,6
        110; 52; 80; 3,6
        140; 43; 76; 5,2
        170; 32; 60; 7,6
# Without it the column separates on the hillside when the power fails.
surge:
  air_vessel: {air_volume: 200 L}
scenarios:
  demanda_futura:
    title: Demanda de fim de plano
    demand: {flow: 198 m3/h}
energy: {tariff: 0.68}
costs:
  years: 20
  discount_rate: 10 %
  items: # illustrative prices
    - {name: Conjunto motobomba, quantity: 3, unit_price: 28000}
    - {name: "Adutora assentada, por metro", quantity: 1400, unit_price: 420}
    - {name: Obra civil e painel, quantity: 1, unit_price: 180000}
