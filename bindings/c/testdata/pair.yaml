model: iea15mw
design_class: IB
wind: {weibull: {a: 11, k: 2.3}}
turbulence: {ti: 0.09, ti_std: 0.015}
conditions: {shear: 0.1, air_density: 1.225, inflow_angle: 0, yaw_error: 0, wave_height: {speed: [4, 14, 24], value: [1.1, 2.2, 4.5]}, wave_period: 8.5}
layout: [{name: A, x: 0, y: 0}, {name: B, x: 1200, y: 0}]
