format: 3
name: Untitled model
today_draws_on: use
subsystems:
- name: Water
  stage1_cost: 1.0
  stage2_cost: 2.0
  stage1_demand: 40.0
  stage2_demand: {distribution: uniform, low: 40.0, high: 60.0, scenarios: 8}
- name: Power
  stage1_demand: 100.0
  stage2_demand: {distribution: uniform, low: 100.0, high: 150.0, scenarios: 8}
  sources:
  - {name: Source 1, stage1_cost: 3.0, stage2_cost: 6.0}
  - {name: Source 2, stage1_cost: 3.0, stage2_cost: 6.0}
couplings: []
drivers:
- name: Rainfall
  states: [Dry, Normal, Wet]
  probabilities: [0.25, 0.5, 0.25]
  effects:
  - input: availability
    of: Water
    factors: [0.7, 1.0, 1.0]
  recurs: true
assumed:
- {part: Water, field: low, value: 40.0}
- {part: Water, field: high, value: 60.0}
- {part: Water, field: stage1_cost, value: 1.0}
- {part: Water, field: stage2_cost, value: 2.0}
- {part: Power, field: stage1_demand, value: 100.0}
- {part: Power, field: low, value: 100.0}
- {part: Power, field: high, value: 150.0}
- {part: Source 1, field: stage2_cost, value: 6.0}
- {part: Source 2, field: stage1_cost, value: 3.0}
- {part: Source 2, field: stage2_cost, value: 6.0}
- part: Rainfall
  field: probabilities
  value: [0.25, 0.5, 0.25]
- part: Rainfall
  field: factors
  value: [0.7, 1.0, 1.0]
