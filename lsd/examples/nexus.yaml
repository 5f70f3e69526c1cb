format: 1
name: Water, energy and food
description: >-
  One person's yearly water, electricity and rice, from section 5.3 of Ho, Isaji, Patel and Garoust. Building
  later costs 6 % more a year for 15 years. The authors offer it as a tutorial: its figures are not validated.
currency: USD
subsystems:
  - name: Water
    unit: m3/yr
    stage1_cost: 2.16
    stage2_cost: 5.176565697095334
    stage1_demand: 1385
    stage2_demand: {distribution: uniform, low: 1385, high: 1662, scenarios: 8}
  - name: Electricity
    unit: kWh/yr
    stage1_cost: 0.163
    stage2_cost: 0.3906389854752497
    stage1_demand: 2940
    stage2_demand: {distribution: uniform, low: 2940, high: 5880, scenarios: 8}
  - name: Rice
    unit: kg/yr
    stage1_cost: 2
    stage2_cost: 4.793116386199383
    stage1_demand: 80
    stage2_demand: {distribution: uniform, low: 80, high: 112, scenarios: 8}
couplings:
  - {supplier: Water, consumer: Electricity, rate: 0.057}
  - {supplier: Water, consumer: Rice, rate: 2.5}
  - {supplier: Electricity, consumer: Water, rate: 0.147}
  - {supplier: Electricity, consumer: Rice, rate: 0.05}
