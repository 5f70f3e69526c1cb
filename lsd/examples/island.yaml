format: 3
name: An island
description: |-
  An island gets water from wells, which yield less in the dry years that come and go, or from desalination, which needs power and comes in whole plants. Power is diesel, cheap to build and dear to run, or solar. Tourism may boom and raise every demand at once. There is a budget, and a cap on CO2. What should it build now, and what can wait?

  The island is made up. Upkeep, running costs and import prices are for one year.

  Published. Desalination costs 43,924 EUR for each m3 an hour, has upkeep of 4 % a year, lasts 30 years, and needs 3.03 kWh a m3. Solar costs 482.5 EUR a kW and lasts 40 years. An open-cycle gas turbine, which stands in for diesel, costs 581.4 EUR a kW and lasts 25 years (PyPSA technology-data, projections for 2030). Pumping from 100 m takes 0.586 kWh a m3, treating groundwater 0.054, and distribution 0.275 (PNNL interflow). Solar uses 0.02 m3 of water a MWh (Macknick and others, NREL). Tomatoes withdraw 370 litres a kg (Poore and Nemecek, 2018).

  Assumed. The years, the discount rate, the budget and the plant size. Every demand, existing capacity, ceiling, cost later, running cost, import price, chance and factor, and the upkeep of diesel and solar. Wells and farms: what they cost, and that they last to the end. Diesel runs 55 % of the time, at 0.10 EUR and 0.7 kg of CO2 a kWh. Solar yields 1,700 hours a year. Batteries and shipping treble its cost, which is 12 % lower later. A desalination plant takes too long to be added later. Water's import price, 8 EUR a m3, stands for tankers and rationing.
currency: million EUR
budget: 240
calendar: {today: 2026, later: 2034, until: 2056, discount_rate: 0.05}
today_draws_on: use
subsystems:
  - name: Water
    unit: million m3/yr
    stage1_demand: 9
    stage2_demand: {distribution: uniform, low: 9, high: 14, scenarios: 4}
    import_price: 8
    position: [0, 0]
    sources:
      - {name: Wells, stage1_cost: 0.9, stage2_cost: 2, running_cost: 0.05, existing_capacity: 14, max_capacity: 16}
      - {name: Desalination, stage1_cost: 5, can_expand: false, running_cost: 0.02, upkeep: 0.2, lifetime: 30, plant_size: 2}
  - name: Power
    unit: GWh/yr
    stage1_demand: 700
    stage2_demand: {distribution: uniform, low: 700, high: 880, scenarios: 4}
    position: [360, 0]
    sources:
      - {name: Diesel, stage1_cost: 0.12, stage2_cost: 0.2, running_cost: 0.1, upkeep: 0.002, lifetime: 25, existing_capacity: 760}
      - {name: Solar, stage1_cost: 0.85, stage2_cost: 0.75, upkeep: 0.025, lifetime: 40, max_capacity: 700}
  - name: Vegetables
    unit: kt/yr
    stage1_cost: 0.6
    stage2_cost: 1.1
    running_cost: 0.16
    existing_capacity: 12
    stage1_demand: 12
    stage2_demand: {distribution: uniform, low: 12, high: 16, scenarios: 3}
    import_price: 1.1
    position: [0, 230]
  - name: CO2
    unit: kt/yr
    stage1_cost: 0
    stage2_cost: 0
    existing_capacity: 500
    max_capacity: 500
    stage1_demand: 0
    stage2_demand: {distribution: values, values: [0]}
    position: [360, 230]
couplings:
  - {supplier: Power, consumer: Wells, rate: 0.915}
  - {supplier: Power, consumer: Desalination, rate: 3.31}
  - {supplier: Water, consumer: Solar, rate: 0.00002}
  - {supplier: Water, consumer: Vegetables, rate: 0.37}
  - {supplier: CO2, consumer: Diesel, rate: 0.7}
drivers:
  - name: Rainfall
    recurs: true
    states: [Dry, Normal, Wet]
    probabilities: [0.25, 0.55, 0.2]
    effects:
      - {input: availability, of: Wells, factors: [0.6, 1, 1]}
      - {input: rate, of: Vegetables, supplier: Water, factors: [1.3, 1, 0.9]}
  - name: Tourism
    states: [Steady, Boom]
    probabilities: [0.6, 0.4]
    effects:
      - {input: demand, of: Water, factors: [1, 1.3]}
      - {input: demand, of: Power, factors: [1, 1.25]}
      - {input: demand, of: Vegetables, factors: [1, 1.2]}
  - name: Oil price
    states: [Low, High]
    effects:
      - {input: running_cost, of: Diesel, factors: [0.7, 1.3]}
