points: 64
seed: 1507
duration: 660
inputs:
  - {name: U, unit: m/s, from: 3, to: 25}
  - {name: Sigma, unit: m/s, hidden: true, from: 0.05+0.02*U, to: "min(0.5*U, 0.2*(6.8+0.75*U))"}
  - {name: TI, unit: "%", value: 100*Sigma/U}
  - {name: Shear, unit: "-", from: -0.05, to: 0.3}
  - {name: Air density, unit: kg/m3, from: 1.1, to: 1.35}
  - {name: Mean Hs, hidden: true, value: {speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36], value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516, 7.3]}}
  - {name: Hs, unit: m, from: 0.4*mean_hs, to: 1.6*mean_hs}
  - {name: Tp, unit: s, from: "max(4.5, 3.6*sqrt(Hs))", to: 11.5}
  - {name: Yaw error, unit: deg, from: -3, to: 3}
  - {name: Inflow angle, unit: deg, from: -2, to: 10}
  - {name: Natural frequency, unit: Hz, from: 0.14, to: 0.1735}
  - {name: S, hidden: true, from: -1, to: 1}
  - {name: Wave misalignment, unit: deg, value: 45*S*abs(S)}
  # What follows sets up a run, and is no input of the model.
  - {name: X, hidden: true, value: 1/(natural_frequency*natural_frequency)-33.16}
  - {name: Soil flexibility, unit: "-", value: X*(0.1086-0.000335*X)}
  - {name: Start pitch, unit: deg, value: {speed: [3, 7, 10, 12, 14, 16, 20, 25], value: [3.4, 0, 1, 6, 10, 13, 18, 23]}}
  - {name: Start speed, unit: rpm, value: "max(5, min(7.56, 0.71*U))"}
  - {name: Start thrust, unit: MN, value: {speed: [3, 4, 6, 8, 10, 11, 12, 14, 16, 20, 25], value: [0.25, 0.37, 0.8, 1.35, 1.95, 1.95, 1.7, 1.35, 1.15, 0.93, 0.8]}}
  - {name: Start torque, unit: "-", value: {speed: [3, 4, 6, 7, 10.6], value: [0, 0.06, 0.27, 0.43, 1]}}
