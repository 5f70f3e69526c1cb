format: 1
name: Every field of format 1
description: |-
  Two lines,
  with é and 水.
currency: EUR
subsystems:
  - name: Water
    unit: m3/yr
    stage1_cost: 2.16
    stage2_cost: 5.176565697095334
    scale_exponent: 0.9
    existing_capacity: 100
    stage1_demand: 1385
    stage2_demand: {distribution: uniform, low: 1385, high: 1662, scenarios: 3}
    max_capacity: 5000
    position: [0, -40]
  - name: Power
    stage1_cost: 0.163
    stage2_cost: 0.39
    stage1_demand: 2940
    stage2_demand: {distribution: values, values: [3000, 4400, 5900], probabilities: [0.25, 0.5, 0.25]}
    import_price: 0.8
  - {name: Rice, stage1_cost: 2, stage2_cost: 4, stage1_demand: 80, stage2_demand: {distribution: normal, mean: 96, std: 8, scenarios: 2}}
  - {name: Fish, stage1_cost: 3, stage2_cost: 4, stage1_demand: 10, stage2_demand: {distribution: lognormal, mean: 12, std: 3, scenarios: 2}}
  - {name: Salt, stage1_cost: 1, stage2_cost: 2, stage1_demand: 5, stage2_demand: {distribution: triangular, low: 5, mode: 6, high: 9, scenarios: 2}}
couplings:
  - {supplier: Water, consumer: Power, rate: 0.057}
  - {supplier: Power, consumer: Power, rate: 0.05}
