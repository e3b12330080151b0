# `go generate ./models/reference` trains the built-in model iea3.4mw from this file.
name: iea3.4mw
notice: >-
  The IEA 3.4 MW catalogue comes from a coarsened OpenFAST model in normal production, whose outer blade loads were 4 to
  5 % below the official one's. Its tower meets 3P near 7.5 m/s, which dominates the tower's loads, so they do not carry
  over to another tower. Its controller never shuts down, even in overspeed. It serves screening, comparison and
  learning, not certification.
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
  Yaw error: {quantity: yaw_error, default: 0}         # OpenFAST's NacYaw
  Inflow angle: {quantity: inflow_angle, default: 0}   # positive upward

# A number is the Wöhler exponent of a DEL.
outputs:
  "Bld*": 10
  "Twr*": 4
  ShaftMbend: 4
  Power: mean
  Thrust: mean
ignore: [Run, Seed]
# TurbSim's factor on each wind field explains much of the scatter between seeds.
realised: [Scaling factor]

# 1 Hz DELs, and each row is a single seed. The wind was scaled to have its TI at the hub.
convention: {frequency: 1, aggregated: false, turbulence: realised}

# IEA-3.4-130-RWT, defined by IEA Wind Task 37, clamped at the ground. The rotor speeds are the controller's settings,
# and the frequency is the peak of the tower base's side-side spectrum in the runs.
turbine:
  name: IEA 3.4 MW
  diameter: 130
  hub_height: 110
  cut_in: 3
  rated_speed: 9.8
  cut_out: 25
  rated_power: 3.37
  min_rpm: 3.54
  max_rpm: 11.63
  natural_frequency: 0.408

# The design climate, whose loads are the denominator of every load index.
design:
  class: IIIA
  years: 20
  offshore: false
  conditions:
    yaw_error: 0
