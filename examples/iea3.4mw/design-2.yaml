# The second part of the catalogue. It lies where the IEC classes and most sites have their damage: at low and middle
# wind speeds, in turbulence from 0.7 to 1.25 times that of class A. Of each point's eight seeds only the one of the
# given Rank was simulated: see CATALOGUE.md.
method: sobol
points: 128
seeds: 8
seed: 35
duration: 660
inputs:
  - {name: Share, hidden: true, from: 0, to: 1}
  - {name: U, unit: m/s, value: "4 + 20*pow(Share, 1.5)"}
  - {name: Rank, unit: "-", from: 1, step: 1, to: 8}
  - {name: Class A, hidden: true, value: 0.16*(0.75*U + 5.6)}
  - {name: Sigma, hidden: true, from: 0.7*class_a, to: 1.25*class_a}
  - {name: TI, unit: "%", value: 100*Sigma/U}
  - {name: Shear, unit: "-", from: 0.05, to: 0.35}
  - {name: Air density, unit: kg/m3, from: 1.1, to: 1.3}
  - {name: Yaw error, unit: deg, from: -10, to: 10}
  - {name: Inflow angle, unit: deg, from: -2, to: 10}
