format: 3
name: Sun, wind and gas
description: |-
  A town needs power by day and by night, in summer and in winter. Solar gives the cheapest energy over a year, but none at night and little in winter, when demand is highest. Wind is dearer, and blows most in winter. Gas is cheap to build and dear to run. The town may grow. What should it build now?

  The town is made up. Running costs and the price of going short are for 20 years at 5 %, which is 12.5 times a year's. Nothing is stored, so there are no batteries.

  Published. Solar costs 482.5 EUR a kW, onshore wind 1,383.3 and an open-cycle gas turbine 581.4. Gas costs 28.42 EUR a MWh of fuel (PyPSA technology-data, projections for 2030).

  Assumed. Every demand, share of the time, chance and factor. Building later costs 30 % more. The turbine turns 40 % of its fuel into power. Going short costs 1,000 EUR a MWh. Each state is the mean over a stretch of hours, so no calm or peak hour is seen.
currency: million EUR
today_draws_on: use
subsystems:
  - name: Power
    unit: MW
    stage1_demand: 80
    stage2_demand: {distribution: uniform, low: 90, high: 110, scenarios: 3}
    import_price: 110
    sources:
      - {name: Solar, stage1_cost: 0.4825, stage2_cost: 0.63}
      - {name: Wind, stage1_cost: 1.3833, stage2_cost: 1.8}
      - {name: Gas, stage1_cost: 0.5814, stage2_cost: 0.76, running_cost: 7.8, existing_capacity: 40}
drivers:
  - name: Season
    recurs: true
    states: [Summer, Spring or autumn, Winter]
    probabilities: [0.25, 0.5, 0.25]
    effects:
      - {input: availability, of: Solar, factors: [0.5, 0.36, 0.14]}
      - {input: availability, of: Wind, factors: [0.14, 0.24, 0.32]}
      - {input: demand, of: Power, factors: [0.85, 1, 1.15]}
  - name: Time of day
    recurs: true
    states: [Day, Night]
    effects:
      - {input: availability, of: Solar, factors: [1, 0]}
      - {input: demand, of: Power, factors: [1.15, 0.85]}
  - name: Growth
    states: [Slow, Fast]
    probabilities: [0.6, 0.4]
    effects:
      - {input: demand, of: Power, factors: [1, 1.4]}
