# The turbine at standstill, with feathered blades. train.yaml trains the model for production.
name: iea15mw-monopile-idling
notice: >-
  It rests on 64 runs. Against direct ones, its bending moments were from 4 % low to 15 % high, and its torsion twice
  too high. It counts no damage for the blades and the shaft, and so leaves out their vibration in stall.
catalogue: idling.csv
model: idling.lrm
method: kriging
folds: 5
seed: 1

# In these two runs the blades vibrate edgewise in stall, at five times their DEL in production. CATALOGUE.md says more.
filter: Run not in [i00031-s01, i00032-s01]

# The defaults are those of train.yaml.
inputs:
  U: wind_speed
  TI: ti
  Hs:
    quantity: wave_height
    default:
      speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36]
      value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516, 7.3]
  Tp:
    quantity: wave_period
    default:
      speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36]
      value: [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542, 11.5]
  Natural frequency: {quantity: natural_frequency, default: 0.1735}
  Wave misalignment: {quantity: wave_misalignment, default: 0}

# The blades and the shaft are left out. Their loads are small except for that vibration, and scatter too widely
# for so few runs.
outputs:
  "Twr*": 4
  "Mud*": 4
# A feathered rotor hardly feels the other four inputs, and with so few runs they raise the cross-validated error.
ignore: [Run, Seed, Shear, Air density, Yaw error, Inflow angle, Power, Thrust, "Bld*", ShaftMbend]

convention: {frequency: 1, aggregated: false, turbulence: realised}
turbine: {name: IEA 15 MW, diameter: 240, hub_height: 150, water_depth: 30, natural_frequency: 0.1735}
