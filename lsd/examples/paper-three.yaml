format: 1
name: Three subsystems, one loosely coupled
description: The hypothetical example in section 6.2 of Ho, Isaji, Patel and Garoust. C barely touches A and B.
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
  - name: C
    stage1_cost: 2
    stage2_cost: 3
    scale_exponent: 0.9
    stage1_demand: 1
    stage2_demand: {distribution: uniform, low: 1, high: 2, scenarios: 8}
couplings:
  - {supplier: A, consumer: B, rate: 0.3}
  - {supplier: A, consumer: C, rate: 0.03}
  - {supplier: B, consumer: A, rate: 0.1}
  - {supplier: B, consumer: C, rate: 0.01}
  - {supplier: C, consumer: A, rate: 0.03}
  - {supplier: C, consumer: B, rate: 0.01}
