# One turbine in a North Sea climate. Any value under turbulence or conditions
# is a number, or a table over wind speed.
name: North Sea example
model: model.lrm              # made by `lrm train`; `lrm models` lists the built-in ones
design_class: IB
lifetime: {years: 20, n_eq: 1.0e7}
wind:
  weibull: {a: 11.68, k: 2.45}
turbulence:                   # mean and standard deviation, which give the 90 % value
  ti: {speed: [3, 6, 10, 15, 25], value: [0.15, 0.11, 0.095, 0.09, 0.095]}
  ti_std: {speed: [3, 6, 10, 15, 25], value: [0.05, 0.03, 0.022, 0.018, 0.015]}
conditions:
  shear: 0.07
  air_density: 1.225
  inflow_angle: 0             # degrees, positive upward
  yaw_error: 0                # positive with the nacelle anticlockwise from the wind, seen from above
  wave_height: {speed: [4, 14, 24], value: [0.9, 2.0, 4.3]}
  wave_period: 8
# Add a layout to assess a farm with its wakes:
# layout:
#   grid: {rows: 3, columns: 3, spacing: 7}
