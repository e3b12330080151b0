points: 68
seed: 1502
duration: 660
inputs:
  - {name: U, unit: m/s, from: 1, to: 36}
  - {name: Sigma, unit: m/s, hidden: true, from: 0.05+0.02*U, to: "min(0.5*U, 0.2*(6.8+0.75*U))"}
  - {name: TI, unit: "%", value: 100*Sigma/U}
  - {name: Shear, unit: "-", from: -0.05, to: 0.3}
  - {name: Air density, unit: kg/m3, from: 1.1, to: 1.35}
  - {name: Mean Hs, hidden: true, value: {speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 36], value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516, 7.3]}}
  - {name: Hs, unit: m, from: 0.4*mean_hs, to: "min(10, 1.6*mean_hs)"}
  - {name: Tp, unit: s, from: "max(4.5, 3.6*sqrt(Hs))", to: "max(11.5, 4.3*sqrt(Hs))"}
  - {name: Yaw error, unit: deg, from: -8, to: 8}
  - {name: Inflow angle, unit: deg, from: -2, to: 10}
  - {name: Natural frequency, unit: Hz, from: 0.14, to: 0.1735}
  - {name: Wave misalignment, unit: deg, from: -90, to: 90}
  # What follows sets up a run, and is no input of the model.
  - {name: X, hidden: true, value: 1/(natural_frequency*natural_frequency)-33.16}
  - {name: Soil flexibility, unit: "-", value: X*(0.1086-0.000335*X)}
  - {name: Start pitch, unit: deg, value: 90}
  - {name: Start speed, unit: rpm, value: 0}
  - {name: Start thrust, unit: MN, value: 0.00015*U*U}
  - {name: Start torque, unit: "-", value: 0}
