format: 1
name: Germany 1995, six sectors
description: >-
  Rates and today's demands are real: they come from the German input-output table for 1995 in Eurostat's
  manual of supply, use and input-output tables, as published by rOpenGov/iotables. Costs and growth are
  illustrative: a unit of yearly output costs 1 to build now and 1.7 later, and each demand grows by 0 to 40 %.
currency: million EUR
subsystems:
  - name: Agriculture
    unit: million EUR/yr
    stage1_cost: 1
    stage2_cost: 1.7
    stage1_demand: 15219
    stage2_demand: {distribution: uniform, low: 15219, high: 21306.6, scenarios: 8}
  - name: Manufacturing
    unit: million EUR/yr
    stage1_cost: 1
    stage2_cost: 1.7
    stage1_demand: 619342
    stage2_demand: {distribution: uniform, low: 619342, high: 867078.8, scenarios: 8}
  - name: Construction
    unit: million EUR/yr
    stage1_cost: 1
    stage2_cost: 1.7
    stage1_demand: 196063
    stage2_demand: {distribution: uniform, low: 196063, high: 274488.2, scenarios: 8}
  - name: Trade
    unit: million EUR/yr
    stage1_cost: 1
    stage2_cost: 1.7
    stage1_demand: 343355
    stage2_demand: {distribution: uniform, low: 343355, high: 480697.0, scenarios: 8}
  - name: Business services
    unit: million EUR/yr
    stage1_cost: 1
    stage2_cost: 1.7
    stage1_demand: 268554
    stage2_demand: {distribution: uniform, low: 268554, high: 375975.6, scenarios: 8}
  - name: Other services
    unit: million EUR/yr
    stage1_cost: 1
    stage2_cost: 1.7
    stage1_demand: 442280
    stage2_demand: {distribution: uniform, low: 442280, high: 619192.0, scenarios: 8}
couplings:
  - {supplier: Agriculture, consumer: Agriculture, rate: 0.025757230699157366}
  - {supplier: Agriculture, consumer: Manufacturing, rate: 0.02360470092992146}
  - {supplier: Agriculture, consumer: Construction, rate: 4.071561769663608e-06}
  - {supplier: Agriculture, consumer: Trade, rate: 0.0011239429473968777}
  - {supplier: Agriculture, consumer: Business services, rate: 0.0010252900054441455}
  - {supplier: Agriculture, consumer: Other services, rate: 0.0014972942595860236}
  - {supplier: Manufacturing, consumer: Agriculture, rate: 0.1805966750170804}
  - {supplier: Manufacturing, consumer: Manufacturing, rate: 0.28216696342383035}
  - {supplier: Manufacturing, consumer: Construction, rate: 0.26125990407400473}
  - {supplier: Manufacturing, consumer: Trade, rate: 0.07606890307241933}
  - {supplier: Manufacturing, consumer: Business services, rate: 0.017301407824262406}
  - {supplier: Manufacturing, consumer: Other services, rate: 0.059655976011852595}
  - {supplier: Construction, consumer: Agriculture, rate: 0.009701662491459805}
  - {supplier: Construction, consumer: Manufacturing, rate: 0.006794225927003296}
  - {supplier: Construction, consumer: Construction, rate: 0.01577730185744648}
  - {supplier: Construction, consumer: Trade, rate: 0.009806263343350684}
  - {supplier: Construction, consumer: Business services, rate: 0.033873560081272285}
  - {supplier: Construction, consumer: Other services, rate: 0.01798914559909455}
  - {supplier: Trade, consumer: Agriculture, rate: 0.0810521521293555}
  - {supplier: Trade, consumer: Manufacturing, rate: 0.06736511136268049}
  - {supplier: Trade, consumer: Construction, rate: 0.05777546151152659}
  - {supplier: Trade, consumer: Trade, rate: 0.13775985394296592}
  - {supplier: Trade, consumer: Business services, rate: 0.01564650311124974}
  - {supplier: Trade, consumer: Other services, rate: 0.04127973465273384}
  - {supplier: Business services, consumer: Agriculture, rate: 0.08282851286722842}
  - {supplier: Business services, consumer: Manufacturing, rate: 0.08904104512870491}
  - {supplier: Business services, consumer: Construction, rate: 0.12632834702735274}
  - {supplier: Business services, consumer: Trade, rate: 0.12175431384856952}
  - {supplier: Business services, consumer: Business services, rate: 0.27895974942489893}
  - {supplier: Business services, consumer: Other services, rate: 0.0672465898239009}
  - {supplier: Other services, consumer: Agriculture, rate: 0.035345023912548394}
  - {supplier: Other services, consumer: Manufacturing, rate: 0.013883047415062912}
  - {supplier: Other services, consumer: Construction, rate: 0.007113018411602322}
  - {supplier: Other services, consumer: Trade, rate: 0.020784612165617715}
  - {supplier: Other services, consumer: Business services, rate: 0.021744812537997104}
  - {supplier: Other services, consumer: Other services, rate: 0.04336651484129074}
