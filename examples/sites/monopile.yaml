# From soil to verdict: three IEA 15 MW turbines on monopiles, in crossing waves. The values are made up.
name: Monopiles in crossing waves
model: iea15mw-monopile         # it brings its idling model, for calms, storms and downtime
structure: iea15mw              # with each foundation, this gives the model its natural frequency
availability: 97%
wind:
  sectors:
    - {direction: 0, frequency: 0.18, a: 10.0, k: 2.3}
    - {direction: 90, frequency: 0.17, a: 9.8, k: 2.3}
    - {direction: 180, frequency: 0.25, a: 10.5, k: 2.3}
    - {direction: 270, frequency: 0.40, a: 11.0, k: 2.3}
turbulence: {ti: 0.07, ti_std: 0.017}
conditions:
  shear: 0.09
  air_density: 1.225
  inflow_angle: 0               # degrees, positive upward
  yaw_error: 0                  # positive with the nacelle anticlockwise from the wind, seen from above
  wave_scatter: monopile-waves.csv
  # The wind's direction minus the waves', in degrees. Light winds meet more crossing waves.
  wave_misalignment:
    - speeds: [0, 10]
      value: [-60, -30, 0, 30, 60, 90, 180]
      probability: [8%, 18%, 36%, 20%, 9%, 5%, 4%]
    - speeds: [10, 50]
      value: [-30, 0, 30, 60]
      probability: [17%, 60%, 20%, 3%]
foundations:
  dense sand: {lateral: 6e9, coupling: -6e10, rocking: 1.3e12}
  soft clay: {lateral: 2e9, coupling: -2.6e10, rocking: 5.5e11}
layout:
  - {name: T1, x: 0, y: 0, foundation: clamped}
  - {name: T2, x: 0, y: 1700, foundation: dense sand}
  - {name: T3, x: 0, y: 3400, foundation: soft clay}

# What the supports were designed for. Without this, it is a clamped pile with the waves along the wind.
design:
  class: IB
  conditions:
    natural_frequency: 0.16
    wave_misalignment: {value: [-60, -30, 0, 30, 60], probability: [10%, 20%, 40%, 20%, 10%]}
