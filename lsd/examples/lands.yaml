format: 2
name: LandS
description: |-
  Four kinds of power plant can be built, within a budget of 120. They then serve three blocks of load: Base, whose demand is uncertain, Middle and Peak. A plant that is dear to build is cheap to run.

  The figures are from Louveaux and Smeers, Optimal investments for electricity generation: a stochastic model and a test problem (1988). Its optimum is 381.853. Here each block has a source for each plant, which is free to build, draws one unit of that plant, and carries the cost of running it for that block.
budget: 120
today_draws_on: use
subsystems:
  - name: Plant 1
    stage1_cost: 10
    can_expand: false
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [0]}
    position: [0, 0]
  - name: Plant 2
    stage1_cost: 7
    can_expand: false
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [0]}
    position: [220, 0]
  - name: Plant 3
    stage1_cost: 16
    can_expand: false
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [0]}
    position: [440, 0]
  - name: Plant 4
    stage1_cost: 6
    can_expand: false
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [0]}
    position: [660, 0]
  - name: Base
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [3, 5, 7], probabilities: [0.3, 0.4, 0.3]}
    position: [30, 300]
    sources:
      - {name: Base from plant 1, stage1_cost: 0, stage2_cost: 0, running_cost: 40}
      - {name: Base from plant 2, stage1_cost: 0, stage2_cost: 0, running_cost: 45}
      - {name: Base from plant 3, stage1_cost: 0, stage2_cost: 0, running_cost: 32}
      - {name: Base from plant 4, stage1_cost: 0, stage2_cost: 0, running_cost: 55}
  - name: Middle
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [3]}
    position: [330, 300]
    sources:
      - {name: Middle from plant 1, stage1_cost: 0, stage2_cost: 0, running_cost: 24}
      - {name: Middle from plant 2, stage1_cost: 0, stage2_cost: 0, running_cost: 27}
      - {name: Middle from plant 3, stage1_cost: 0, stage2_cost: 0, running_cost: 19.2}
      - {name: Middle from plant 4, stage1_cost: 0, stage2_cost: 0, running_cost: 33}
  - name: Peak
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [2]}
    position: [630, 300]
    sources:
      - {name: Peak from plant 1, stage1_cost: 0, stage2_cost: 0, running_cost: 4}
      - {name: Peak from plant 2, stage1_cost: 0, stage2_cost: 0, running_cost: 4.5}
      - {name: Peak from plant 3, stage1_cost: 0, stage2_cost: 0, running_cost: 3.2}
      - {name: Peak from plant 4, stage1_cost: 0, stage2_cost: 0, running_cost: 5.5}
couplings:
  - {supplier: Plant 1, consumer: Base from plant 1, rate: 1}
  - {supplier: Plant 2, consumer: Base from plant 2, rate: 1}
  - {supplier: Plant 3, consumer: Base from plant 3, rate: 1}
  - {supplier: Plant 4, consumer: Base from plant 4, rate: 1}
  - {supplier: Plant 1, consumer: Middle from plant 1, rate: 1}
  - {supplier: Plant 2, consumer: Middle from plant 2, rate: 1}
  - {supplier: Plant 3, consumer: Middle from plant 3, rate: 1}
  - {supplier: Plant 4, consumer: Middle from plant 4, rate: 1}
  - {supplier: Plant 1, consumer: Peak from plant 1, rate: 1}
  - {supplier: Plant 2, consumer: Peak from plant 2, rate: 1}
  - {supplier: Plant 3, consumer: Peak from plant 3, rate: 1}
  - {supplier: Plant 4, consumer: Peak from plant 4, rate: 1}
