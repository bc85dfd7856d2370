# A submersible pump in a well whose level falls with the flow, and with the dry season.
pumpspec: 1
project: {title: Poço tubular profundo, document: MC-003}
fluid: {name: water, temperature: 24 °C}
demand: {flow: 42 m3/h, hours_per_day: 18 h}
# The datum is the wellhead.
station: {elevation: -96 m}
suction:
  level: {min: -62 m, max: -55 m}
  specific_capacity: 2 m3/h/m
  max_yield: 55 m3/h # from the pumping test
discharge:
  level: 26 m
  pipes:
    - name: Coluna edutora
      series: galvanized_medium
      size: 4"
      length: 96 m
      end_elevation: 0 m
      pressure_rating: 30 bar # illustrative: take it from the supplier
      aged: {years: 10}
      fittings: [check_valve_vertical, bend_90]
    - name: Barrilete
      series: galvanized_medium
      size: 4"
      length: 40 m
      end_elevation: 24 m
      pressure_rating: 30 bar
      aged: {years: 10}
      fittings: [gate_valve, {type: bend_90, count: 3}, exit]
pumps:
  # A textbook curve, with an illustrative NPSH required.
  - submersible: true
    speed: 3500 rpm
    stages: 8
    npsh_required: 6 m
    curve:
      table: |
        Q (m³/h); H (m); η (%)
        0;  210;
        10; 200; 40
        20; 185; 50
        30; 170; 60
        40; 135; 70
        50; 100; 75
        60; 65;  70
        70; 25;  60
motor: {efficiency: 82 %}
energy: {tariff: 0.72}
