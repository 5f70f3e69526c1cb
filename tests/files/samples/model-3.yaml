format: 3
name: Every field of format 3
description: "Two lines,\nwith é and 水."
currency: million EUR
budget: 270.5
today_draws_on: use
subsystems:
  - name: Water
    unit: million m3/yr
    stage1_demand: 12
    stage2_demand: {distribution: uniform, low: 12, high: 15, scenarios: 2}
    import_price: 60
    position: [0, -40]
    sources:
      - {name: Wells, stage1_cost: 0.9, stage2_cost: 2, running_cost: 0.6, existing_capacity: 12, max_capacity: 14}
      - {name: Desalination, stage1_cost: 5, can_expand: false, running_cost: 2.5, plant_size: 3}
  - name: Power
    stage1_cost: 0.12
    stage2_cost: 0.2
    running_cost: 1.9
    plant_size: 25
    stage1_demand: 87
    stage2_demand: {distribution: values, values: [85, 105], probabilities: [0.75, 0.25]}
  - name: Crops
    stage1_cost: 0.6
    can_expand: false
    stage1_demand: 30
    stage2_demand: {distribution: values, values: [36]}
    import_price: 5.5
couplings:
  - {supplier: Water, consumer: Crops, rate: 0.2}
  - {supplier: Power, consumer: Water, rate: 0.1}
  - {supplier: Power, consumer: Desalination, rate: 3.5}
drivers:
  - name: Rainfall
    recurs: true
    states: [Dry, Normal, Wet]
    probabilities: [0.25, 0.55, 0.2]
    effects:
      - {input: availability, of: Wells, factors: [0.6, 1, 1]}
      - {input: rate, of: Crops, supplier: Water, factors: [1.3, 1, 0.9]}
      - {input: import_price, of: Crops, factors: [1.5, 1, 1]}
  - name: Économie
    states: [Steady, Boom]
    effects:
      - {input: demand, of: Water, factors: [1, 1.3]}
      - {input: running_cost, of: Power, factors: [0.7, 1.3]}
      - {input: stage2_cost, of: Water, factors: [1, 1.2]}
  - name: Light
    recurs: yes
    states: [Day, Night]
    effects:
      - {input: demand, of: Power, factors: [1.1, 0.9]}
      - {input: running_cost, of: Desalination, factors: [0.8, 1.2]}
