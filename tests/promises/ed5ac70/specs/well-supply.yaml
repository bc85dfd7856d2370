# A shallow well that feeds a shed's tank, with a surface pump in a pit and a spare beside it.
# It mends the design in well-supply-as-published.yaml: the pit is 2 m deeper, and the pipes are wider.
pumpspec: 1
extends: _well-supply.yaml
project:
  title: Poço e reservatório do galpão
  document: MC-001
  revisions:
    - {id: A, description: Projeto como publicado}
    - {id: B, description: Bomba rebaixada em 2 m e tubos de maior diâmetro}
losses: {fittings: equivalent_length}
# Elevations are measured from 2 m above the pump's axis.
station: {elevation: -2 m}
suction:
  level: -7.7 m
  pipes:
    - series: pvc_soldavel
      size: DE 40
      length: 7.3 m
      fittings: [foot_valve, {type: bend_90, count: 2}, tee_branch, gate_valve]
discharge:
  level: 4.8 m
  pipes:
    - {series: pvc_soldavel, size: DE 32, length: 0 m, per_pump: true, fittings: [check_valve, gate_valve]}
    - series: pvc_soldavel
      size: DE 32
      length: 42 m
      fittings: [{type: bend_90, count: 4}, tee_branch, tee_run, gate_valve, exit]
pumps:
  # No model is chosen, so the memorial says how much NPSH one may require.
  # 25 % is this example's assumption, for a pump this small.
  - {efficiency: 25 %, standby: 1, max_suction_lift: 7 m}
