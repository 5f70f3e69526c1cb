format: 3
name: Dates in format 3
currency: million EUR
budget: 270.5
today_draws_on: use
calendar: {today: 2026, later: 2034, until: 2056, discount_rate: 0.055}
subsystems:
  - name: Water
    unit: million m3/yr
    stage1_demand: 12
    stage2_demand: {distribution: uniform, low: 12, high: 15, scenarios: 2}
    import_price: 3.6
    sources:
      - {name: Wells, stage1_cost: 0.9, stage2_cost: 2, running_cost: 0.05, existing_capacity: 12, max_capacity: 14}
      - {name: Desalination, stage1_cost: 5, can_expand: false, running_cost: 0.02, upkeep: 0.2, lifetime: 30}
  - name: Power
    stage1_cost: 0.12
    stage2_cost: 0.2
    running_cost: 0.11
    upkeep: 0.004
    lifetime: 12
    stage1_demand: 87
    stage2_demand: {distribution: values, values: [85, 105], probabilities: [0.75, 0.25]}
couplings:
  - {supplier: Power, consumer: Desalination, rate: 3.5}
