# The turbine in production. idling.yaml trains the model for standstill.
name: iea15mw-monopile
notice: >-
  Its coarsened OpenFAST model has only 0.1 % of critical damping, so resonant loads are on the high side: with 1 %,
  single runs had 5 to 46 % less at the tower base. Its side-side loads scatter by about 30 % between runs, and it
  underrates the highest of them. It serves screening, comparison and learning, not certification.
catalogue: catalogue.csv
model: model.lrm
# Scatter tables reach beyond the trained wave periods, where the polynomials of a blend grow without bound.
method: kriging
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
      speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36]
      value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516, 7.3]
  Tp:
    quantity: wave_period
    default: &design_wave_period
      speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36]
      value: [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542, 11.5]
  # Positive: the nacelle is turned anticlockwise from the wind, seen from above.
  Yaw error: {quantity: yaw_error, default: 0}
  Inflow angle: {quantity: inflow_angle, default: 0}
  Natural frequency: {quantity: natural_frequency, default: 0.1735}
  # Positive: the waves are turned anticlockwise from the wind, seen from above.
  Wave misalignment: {quantity: wave_misalignment, default: 0}

# A number is the Wöhler exponent of a DEL.
outputs:
  "Bld*": 10
  "Twr*": 4
  "Mud*": 4
  ShaftMbend: 4
  Power: mean
  Thrust: mean
ignore: [Run, Seed]

convention: {frequency: 1, aggregated: false, turbulence: realised}

# IEA-15-240-RWT, defined by IEA Wind Task 37.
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
  water_depth: 30
  # The design's: the pile clamped at the seabed.
  natural_frequency: 0.1735
  # The free decays of CATALOGUE.md. They turn the frequency of a site's structure into the model's input.
  frequencies:
    structure: [0.13854, 0.14815, 0.17076]
    simulated: [0.14001, 0.14995, 0.1735]

# The design climate of iea15mw, with its sea states continued into storms.
design:
  class: IB
  years: 20
  offshore: true
  conditions:
    yaw_error: 0
    wave_misalignment: 0
    wave_height: *design_wave_height
    wave_period: *design_wave_period
