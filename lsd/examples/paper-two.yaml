format: 1
name: Two subsystems with economies of scale
description: The hypothetical example in section 5.1 of Ho, Isaji, Patel and Garoust, with 8 scenarios each.
subsystems:
  - name: A
    stage1_cost: 4
    stage2_cost: 5
    scale_exponent: 0.9
    stage1_demand: 1
    stage2_demand: {distribution: uniform, low: 1, high: 2, scenarios: 8}
  - name: B
    stage1_cost: 1
    stage2_cost: 2
    scale_exponent: 0.9
    stage1_demand: 1
    stage2_demand: {distribution: uniform, low: 1, high: 4, scenarios: 8}
couplings:
  - {supplier: A, consumer: B, rate: 0.3}
  - {supplier: B, consumer: A, rate: 0.1}
