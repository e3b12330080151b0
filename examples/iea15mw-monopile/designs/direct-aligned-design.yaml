method: grid
seeds: 3
seed: 1506
duration: 660
inputs:
  - {name: U, unit: m/s, from: 4, step: 2, to: 24}
  - {name: TI, unit: "%", value: 12*(0.75*U+5.6)/U}
  - {name: Shear, unit: "-", value: 0.14}
  - {name: Air density, unit: kg/m3, value: 1.225}
  - {name: Hs, unit: m, value: {speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36], value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516, 7.3]}}
  - {name: Tp, unit: s, value: {speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36], value: [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542, 11.5]}}
  - {name: Yaw error, unit: deg, value: 0}
  - {name: Inflow angle, unit: deg, value: 0}
  - {name: Natural frequency, unit: Hz, value: 0.15}
  - {name: Wave misalignment, unit: deg, value: 0}
  # What follows sets up a run, and is no input of the model.
  - {name: X, hidden: true, value: 1/(natural_frequency*natural_frequency)-33.16}
  - {name: Soil flexibility, unit: "-", value: X*(0.1086-0.000335*X)}
  - {name: Start pitch, unit: deg, value: {speed: [3, 7, 10, 12, 14, 16, 20, 25], value: [3.4, 0, 1, 6, 10, 13, 18, 23]}}
  - {name: Start speed, unit: rpm, value: "max(5, min(7.56, 0.71*U))"}
  - {name: Start thrust, unit: MN, value: {speed: [3, 4, 6, 8, 10, 11, 12, 14, 16, 20, 25], value: [0.25, 0.37, 0.8, 1.35, 1.95, 1.95, 1.7, 1.35, 1.15, 0.93, 0.8]}}
  - {name: Start torque, unit: "-", value: {speed: [3, 4, 6, 7, 10.6], value: [0, 0.06, 0.27, 0.43, 1]}}
