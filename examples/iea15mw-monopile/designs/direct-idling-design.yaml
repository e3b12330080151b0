method: grid
seeds: 4
seed: 1504
duration: 660
inputs:
  - {name: U, unit: m/s, values: [2, 8, 14, 20, 28]}
  - {name: TI, unit: "%", value: 12*(0.75*U+5.6)/U}
  - {name: Shear, unit: "-", value: 0.14}
  - {name: Air density, unit: kg/m3, value: 1.225}
  - {name: Hs, unit: m, value: {speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36], value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516, 7.3]}}
  - {name: Tp, unit: s, value: {speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36], value: [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542, 11.5]}}
  - {name: Yaw error, unit: deg, value: 0}
  - {name: Inflow angle, unit: deg, value: 0}
  - {name: Natural frequency, unit: Hz, value: 0.15}
  - {name: Wave misalignment, unit: deg, value: 60}
  # What follows sets up a run, and is no input of the model.
  - {name: X, hidden: true, value: 1/(natural_frequency*natural_frequency)-33.16}
  - {name: Soil flexibility, unit: "-", value: X*(0.1086-0.000335*X)}
  - {name: Start pitch, unit: deg, value: 90}
  - {name: Start speed, unit: rpm, value: 0}
  - {name: Start thrust, unit: MN, value: 0.00015*U*U}
  - {name: Start torque, unit: "-", value: 0}
