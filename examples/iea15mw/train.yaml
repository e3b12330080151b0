# `lrm train` reads this file. Only `catalogue` is needed: lrm guesses the
# inputs from their headers, and prints what it guessed.
name: iea15mw
notice: >-
  The IEA 15 MW catalogue comes from a coarsened OpenFAST model, whose loads away from the blade root and
  shaft were 1 to 8 % below the official one's. It serves screening, comparison and learning, not certification.
catalogue: catalogue.csv
model: model.lrm
method: auto
folds: 5
seed: 1

# A default is used where a site gives no value, and `lrm predict` says so.
inputs:
  U: wind_speed
  TI: ti
  Shear: shear
  Air density: {quantity: air_density, default: 1.225}
  Hs:
    quantity: wave_height
    default: &design_wave_height
      speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24]
      value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516]
  Tp:
    quantity: wave_period
    default: &design_wave_period
      speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24]
      value: [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542]
  Yaw error: {quantity: yaw_error, default: 0}
  Inflow angle: {quantity: inflow_angle, default: 0}

# A number is the Wöhler exponent of a DEL.
outputs:
  "Bld*": 10
  "Twr*": 4
  "Mud*": 4
  ShaftMbend: 4
  Power: mean
  Thrust: mean
ignore: [Run, Seed]

# 1 Hz DELs, and each row is a single seed. TI is TurbSim's target, not that of the wind it made.
convention: {frequency: 1, aggregated: false, turbulence: nominal}

# IEA-15-240-RWT, defined by IEA Wind Task 37, on a monopile clamped at the seabed.
turbine:
  name: IEA 15 MW
  diameter: 240
  hub_height: 150
  cut_in: 3
  rated_speed: 10.59
  cut_out: 25
  rated_power: 15
  min_rpm: 5
  max_rpm: 7.56
  natural_frequency: 0.171
  water_depth: 30

# The design climate, whose loads are the denominator of every load index.
design:
  class: IB
  years: 20
  offshore: true
  conditions:
    yaw_error: 0
    wave_height: *design_wave_height
    wave_period: *design_wave_period
