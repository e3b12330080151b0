# The starting point: sixteen turbines in a square grid, under a made-up coastal climate.
name: Layout example
model: iea15mw
design_class: IC
lifetime: {years: 20}
wind:
  sectors:
    - {direction: 0, frequency: 0.06, a: 9.0, k: 2.2}
    - {direction: 30, frequency: 0.06, a: 9.2, k: 2.3}
    - {direction: 60, frequency: 0.07, a: 9.4, k: 2.3}
    - {direction: 90, frequency: 0.06, a: 9.2, k: 2.3}
    - {direction: 120, frequency: 0.05, a: 8.8, k: 2.2}
    - {direction: 150, frequency: 0.05, a: 9.2, k: 2.1}
    - {direction: 180, frequency: 0.08, a: 11.0, k: 2.2}
    - {direction: 210, frequency: 0.14, a: 12.2, k: 2.3}
    - {direction: 240, frequency: 0.17, a: 12.4, k: 2.4}
    - {direction: 270, frequency: 0.11, a: 11.2, k: 2.2}
    - {direction: 300, frequency: 0.08, a: 10.2, k: 2.1}
    - {direction: 330, frequency: 0.07, a: 9.8, k: 2.1}
turbulence:
  ti: {speed: [4, 8, 14, 25], value: [0.14, 0.10, 0.09, 0.085]}
  ti_std: {speed: [4, 8, 14, 25], value: [0.04, 0.025, 0.017, 0.012]}
conditions:
  shear: 0.09
  air_density: 1.225
  inflow_angle: 0             # degrees, positive upward
  yaw_error: 0                # positive with the nacelle anticlockwise from the wind, seen from above
  wave_height: {speed: [4, 14, 24], value: [0.9, 2.0, 4.2]}
  wave_period: 8
layout:
  grid: {rows: 4, columns: 4, spacing: 4.2D}
