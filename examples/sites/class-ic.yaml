# The IEC class IC offshore design climate, for one IEA 15 MW turbine.
name: IEC class IC design climate
model: iea15mw
design_class: IB
lifetime: {years: 20, n_eq: 1.0e7}
turbine: {cut_in: 3, cut_out: 25}
wind:
  weibull: {a: 11.2838, k: 2}
turbulence:
  iref: 0.12
conditions:
  shear: 0.14
  air_density: 1.225
  yaw_error: 0                # positive with the nacelle anticlockwise from the wind, seen from above
  inflow_angle: 0             # degrees, positive upward
  wave_height:
    speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24]
    value: [1.102, 1.179, 1.316, 1.537, 1.836, 2.188, 2.598, 3.061, 3.617, 4.027, 4.516]
  wave_period:
    speed: [4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24]
    value: [8.515, 8.31, 8.006, 7.651, 7.441, 7.461, 7.643, 8.047, 8.521, 8.987, 9.542]
