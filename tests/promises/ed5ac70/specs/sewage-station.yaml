# A sewage lift station: a population's flows, the wet well, submersible pumps and their rising main.
pumpspec: 1
project:
  title: Estação elevatória de esgoto EEE-01
  client: Nome da concessionária
  location: Cidade, UF
  document: MC-011
  place: Cidade
site: {altitude: 505 m}
fluid: {name: esgoto}
demand:
  population: {start: 1800, growth: 1.7 %, years: 20}
  per_capita: 150 L/day
  sewage:
    infiltration: {rate: 0.5 L/s/km, length: 4.2 km}
losses: {method: hazen_williams}
station: {elevation: 500.6 m}
# The pumps stop at the lowest level and start at the highest.
suction: {level: {min: 501.2 m, max: 501.9 m}}
wet_well: {diameter: 2 m, floor: 500.4 m}
discharge:
  # The main pours into a manhole, above its water.
  level: 512.4 m
  pipes:
    - name: Barrilete
      series: ductile_iron_k9
      size: DN 100
      length: 7 m
      per_pump: true
      pressure_rating: 10 bar # of the flanges
      end_elevation: 504 m
      fittings: [{type: bend_90, count: 2}, check_valve, gate_valve, tee_branch]
    - name: Linha de recalque
      series: pvc_defofo
      size: DN 100
      length: 85 m
      end_elevation: 513 m
      fittings: [{type: bend_45, count: 2}, exit]
pumps:
  # An illustrative curve: put your maker's here.
  - submersible: true
    standby: 1
    speed: 1750 rpm
    curve:
      table: |
        Q (L/s); H (m); η (%); NPSHr (m)
        0;  19.5; 0;  1.5
        4;  17.4; 38; 1.5
        8;  15.0; 55; 1.8
        10; 13.5; 57; 2.2
        12; 11.8; 55; 2.8
        16; 7.8;  42; 4.5
motor: {efficiency: 84 %}
criteria: {pump_submergence: 0.5 m}
energy: {tariff: 0.7}
report:
  units: {flow: L/s}
  annexes: [installation, fault_finding]
  text:
    - title: Concepção
      text: |
        A estação recebe o esgoto **doméstico** da bacia, já gradeado.

        - A linha de recalque descarrega em poço de visita da rede existente.
        - As bombas operam em rodízio, uma de cada vez.
