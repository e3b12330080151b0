name: Every key
model: mine.lrm
idling_model: parked.lrm
design:
  class: S
  years: 30
  offshore: true
  weibull: {a: 11, k: 2.2}
  v_ref: 48
  iref: 0.13
  conditions: {yaw_error: 0}
lifetime: {years: 25, n_eq: 2.0e6}
availability: 97%
turbine: {diameter: 110, hub_height: 90, cut_in: 4, cut_out: 24, ct: {speed: [4, 12, 24], value: [0.8, 0.5, 0.1]}}
types:
  tall:
    model: iea15mw
    design_class: IIA
    turbine: {diameter: 130}
wind:
  sectors:
    - {direction: 0, frequency: 0.2, a: 8, k: 2}
    - {direction: 120, frequency: 0.3, a: 9, k: 2.1}
    - {direction: 240, frequency: 0.5, a: 11, k: 2.3}
  bin_width: 2
  v50: 41
  records: false
turbulence:
  ti: {direction: [0, 180], speed: [4, 20], value: [[0.14, 0.09], [0.12, 0.08]]}
  ti_std: 2%
  model: p90
conditions:
  shear: {sector: [0, 180], value: [0.1, 0.2]}
  wave_height: {speed: [4, 24], value: [1, 4]}
wakes: effective
layout:
  - {name: A, x: 0, y: 0}
  - name: B
    x: 600
    y: 100
    type: tall
    wind: {weibull: {a: 10, k: 2}}
    turbulence: {sigma: 1.2, sigma_std: 0.2}
    conditions: {air_density: 1.2}
sensors:
  tower:
    section: {tube: {diameter: 6, thickness: 0.03}}
    curve: {m: 4, stress: 80}
