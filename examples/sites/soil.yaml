# A row of IEA 15 MW turbines that runs into deeper water and softer soil. The values are made up.
name: Row on changing soil
model: iea15mw
structure: iea15mw
design_class: IB
wind: {weibull: {a: 10.5, k: 2.3}}
turbulence: {ti: 0.07, ti_std: 0.017}
conditions:
  shear: 0.09
  air_density: 1.225
  inflow_angle: 0             # degrees, positive upward
  yaw_error: 0                # positive with the nacelle anticlockwise from the wind, seen from above
  wave_height: {speed: [4, 14, 24], value: [0.9, 2.0, 4.2]}
  wave_period: {speed: [4, 14, 24], value: [6, 7, 9]}
foundations:
  dense sand: {lateral: 6e9, coupling: -6e10, rocking: 1.3e12}
  soft clay: {lateral: 2e9, coupling: -2.6e10, rocking: 5.5e11}
layout:
  - {name: T1, x: 0, y: 0, water_depth: 30, foundation: clamped}
  - {name: T2, x: 1700, y: 0, water_depth: 32, foundation: dense sand}
  - {name: T3, x: 3400, y: 0, water_depth: 41, foundation: dense sand}
  - {name: T4, x: 5100, y: 0, water_depth: 50, foundation: soft clay}
