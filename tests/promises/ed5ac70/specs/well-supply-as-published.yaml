# A well that feeds a shed's tank, exactly as it was published. It fails, on purpose:
# lift and suction loss come to 8.9 m, and the chosen pump's maker allows 7 m.
# It also takes trade sizes as bores, and metal fittings' lengths for PVC. See well-supply.yaml.
pumpspec: 1
extends: _well-supply.yaml
project:
  title: Poço e reservatório do galpão, como publicado
  document: MC-001
losses: {method: hazen_williams, fittings: equivalent_length}
suction:
  level: -7.7 m
  pipes:
    - length: 9.3 m
      inner_diameter: 25 mm
      nominal_size: 1"
      material: pvc
      fittings_table: metal
      fittings: [foot_valve, {type: bend_90, count: 2}, tee_branch, gate_valve]
discharge:
  level: 4.8 m
  pipes:
    - length: 40 m
      inner_diameter: 20 mm
      nominal_size: 3/4"
      material: pvc
      fittings_table: metal
      fittings:
        - check_valve
        - {type: bend_90, count: 4}
        - tee_branch
        - tee_run
        - {name: Luva, count: 2, equivalent_length: 0.29 m}
        - {type: gate_valve, count: 2}
        - exit
pumps:
  - {efficiency: 75 %, standby: 1, max_suction_lift: 7 m}
