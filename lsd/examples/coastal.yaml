format: 1
name: A dry coastal region
description: |-
  An invented region of about a million people, planning fifteen years ahead. A cost is the capital for one unit of yearly capacity.

  Published rates. Pumping takes 0.586 kWh/m3 for each 100 m of head, at 46.5 % efficiency; distribution 0.275; secondary wastewater treatment 0.549 (PNNL interflow, after EPRI and LLNL). Seawater desalination takes 3.035 kWh/m3 (PyPSA technology-data, 2030). A gas combined cycle with a cooling tower consumes 0.75 m3/MWh (Macknick et al., in GCAM). Field lettuce takes 250 L and 0.306 kWh a kg (Barbosa et al. 2015). PEM hydrogen takes 50.1 kWh and 15.1 L a kg (US DOE H2A for 2040, in GCAM). Data centres take 1.4 kWh and 0.36 L for each kWh of computing (LBNL's 2024 report, quoted second-hand).

  Published costs (PyPSA technology-data, 2030). Desalination: 43,924 EUR for 1 m3/h. Combined cycle: 1,109 EUR/kW. Electrolysis: 1,886 EUR/kW.

  Assumed. Every demand and its spread; what is already built; every cost later; the cost now of groundwater, crops, wastewater and data centres; a head of 100 m; that lettuce stands for all crops and its energy is electricity; that 80 % of desalinated water returns as sewage; that desalination runs all year, power plants 60 % of it and electrolysers 5,000 hours; and who draws on which source of water.
currency: million EUR
subsystems:
  - name: Groundwater
    unit: million m3/yr
    stage1_cost: 0.9
    stage2_cost: 2.2
    existing_capacity: 45
    stage1_demand: 8
    stage2_demand: {distribution: values, values: [8]}
    position: [0, 0]
  - name: Crops
    unit: kt/yr
    stage1_cost: 0.6
    stage2_cost: 1.1
    existing_capacity: 150
    stage1_demand: 160
    stage2_demand: {distribution: uniform, low: 160, high: 300, scenarios: 5}
    position: [0, 260]
  - name: Power
    unit: GWh/yr
    stage1_cost: 0.211
    stage2_cost: 0.46
    existing_capacity: 3200
    stage1_demand: 3000
    stage2_demand: {distribution: normal, mean: 3700, std: 350, scenarios: 4}
    position: [260, 130]
  - name: Desalination
    unit: million m3/yr
    stage1_cost: 5.01
    stage2_cost: 11
    existing_capacity: 50
    stage1_demand: 55
    stage2_demand: {distribution: triangular, low: 55, mode: 68, high: 100, scenarios: 4}
    position: [560, 130]
  - name: Wastewater
    unit: million m3/yr
    stage1_cost: 3
    stage2_cost: 7.5
    existing_capacity: 40
    stage1_demand: 2
    stage2_demand: {distribution: values, values: [2]}
    position: [410, -60]
  - name: Hydrogen
    unit: kt/yr
    stage1_cost: 18.9
    stage2_cost: 22
    stage1_demand: 1
    stage2_demand: {distribution: values, values: [2, 12, 40], probabilities: [0.4, 0.4, 0.2]}
    position: [260, 340]
  - name: Data centres
    unit: GWh/yr
    stage1_cost: 1.2
    stage2_cost: 1.9
    existing_capacity: 100
    stage1_demand: 100
    stage2_demand: {distribution: values, values: [150, 400, 900], probabilities: [0.3, 0.5, 0.2]}
    position: [560, 340]
couplings:
  - {supplier: Power, consumer: Groundwater, rate: 0.586}
  - {supplier: Power, consumer: Desalination, rate: 3.31}
  - {supplier: Power, consumer: Wastewater, rate: 0.549}
  - {supplier: Power, consumer: Crops, rate: 0.306}
  - {supplier: Power, consumer: Hydrogen, rate: 50.1}
  - {supplier: Power, consumer: Data centres, rate: 1.4}
  - {supplier: Groundwater, consumer: Power, rate: 0.00075}
  - {supplier: Groundwater, consumer: Crops, rate: 0.25}
  - {supplier: Desalination, consumer: Hydrogen, rate: 0.0151}
  - {supplier: Desalination, consumer: Data centres, rate: 0.00036}
  - {supplier: Wastewater, consumer: Desalination, rate: 0.8}
