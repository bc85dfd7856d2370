# A long main over a hill, protected against a power failure by an air vessel, which is sized here, and a one-way tank.
pumpspec: 1
project:
  title: Adutora com proteção contra o golpe de aríete
  document: MC-012
site: {altitude: 600 m}
station: {elevation: 600 m}
fluid: {name: water, temperature: 20 °C}
demand: {flow: 220 m3/h, hours_per_day: 20 h}
suction:
  level: {min: 601 m, max: 603 m}
  pipes:
    - {series: steel_sch40, size: 10", length: 6 m, pressure_rating: 16 bar, fittings: [entrance, gate_valve]}
discharge:
  level: {min: 661 m, max: 664 m}
  pipes:
    - name: Barrilete
      series: steel_sch40
      size: 8"
      length: 8 m
      per_pump: true
      end_elevation: 600 m
      pressure_rating: 16 bar
      fittings: [check_valve, gate_valve, bend_90]
    - &main
      name: Subida
      material: ductile_iron
      inner_diameter: 250 mm
      celerity: 1150 m/s
      pressure_rating: 16 bar
      length: 900 m
      end_elevation: 618 m
    - {<<: *main, name: Morro, length: 500 m, end_elevation: 652 m}
    - {<<: *main, name: Vale, length: 600 m, end_elevation: 625 m}
    - {<<: *main, name: Chegada, length: 800 m, end_elevation: 658 m, fittings: [bend_90, exit]}
pumps:
  - standby: 1
    speed: 1750 rpm
    inertia: 1.6 kg.m2 # of pump and motor; left out, it is estimated
    # An illustrative curve, of no maker.
    curve:
      table: |
        Q (m³/h); H (m); η (%); NPSHr (m)
        0;   98; 0;
        100; 94; 54; 2,2
        180; 86; 74; 2,8
        250; 75; 80; 3,8
        310; 62; 76; 5,2
        360; 48; 66; 7,0
surge:
  # The connection lets liquid out freely and throttles its return, which damps the swing.
  air_vessel: {air_volume: auto, diameter: 150 mm, k_out: 2.5, k_in: 40}
  one_way_tanks:
    - {distance: 1408 m, level: 655 m, diameter: 1.5 m}
