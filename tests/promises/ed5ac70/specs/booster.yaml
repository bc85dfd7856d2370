# A booster that holds its outlet pressure with a frequency drive, for a district that draws more by day than by night.
pumpspec: 1
project:
  title: Booster da zona alta
site: {altitude: 620 m}
station: {elevation: 620 m}
losses: {method: hazen_williams}
suction:
  # The street main feeds the pumps; its pressure falls at the peak.
  level: 620 m
  gauge_pressure: {min: 12 mca, max: 18 mca}
  pipes:
    - {series: steel_sch40, size: 6", length: 3 m, per_pump: true, pressure_rating: 10 bar, fittings: [gate_valve, elbow_90]}
discharge:
  pipes:
    - {series: steel_sch40, size: 4", length: 3 m, per_pump: true, pressure_rating: 10 bar, end_elevation: 620 m, fittings: [check_valve, gate_valve, elbow_90]}
    - {name: Alimentadora, series: pvc_defofo, size: DN 150, length: 90 m, fittings: [{type: bend_90, count: 2}]}
  # The critical point of the district, with the pressure that it needs and the most that it may get.
  draw: {elevation: 652 m, flow: 70 m3/h, pressure: 15 mca, max_pressure: 40 mca}
pumps:
  - {catalog: generic, model: GEN 667-40/2, count: 2, standby: 1}
control: {by: speed, pressure: 49 mca}
energy:
  tariff: 0.72
  demand_charge: 32
  load:
    - {flow: 100 %, hours: 1460 h}
    - {flow: 75 %, hours: 4380 h}
    - {flow: 55 %, hours: 2920 h}
