# Case study 1 of IEA Wind Task 37 (Baker and others, 2019), with 36 turbines. It needs no load model.
# The layout is the study's starting one: concentric rings out to 2000 m, which give 737,883.10 MWh a year.
name: IEA Wind Task 37
turbine:
  diameter: 130
  hub_height: 110
  cut_in: 4
  cut_out: 25
  ct: 0.888888888888889 # 8/9
  power: {rated: 3.35, rated_speed: 9.8}
energy: {wake_model: gaussian, expansion: 0.0324555}
boundary: {circle: {x: 0, y: 0, radius: 2000}}
optimize: {spacing: 2D}
wind:
  constant_speed: 9.8
  sectors:
    - {direction: 0, frequency: 0.025}
    - {direction: 22.5, frequency: 0.024}
    - {direction: 45, frequency: 0.029}
    - {direction: 67.5, frequency: 0.036}
    - {direction: 90, frequency: 0.063}
    - {direction: 112.5, frequency: 0.065}
    - {direction: 135, frequency: 0.100}
    - {direction: 157.5, frequency: 0.122}
    - {direction: 180, frequency: 0.063}
    - {direction: 202.5, frequency: 0.038}
    - {direction: 225, frequency: 0.039}
    - {direction: 247.5, frequency: 0.083}
    - {direction: 270, frequency: 0.213}
    - {direction: 292.5, frequency: 0.046}
    - {direction: 315, frequency: 0.032}
    - {direction: 337.5, frequency: 0.022}
layout:
  - {name: T1, x: 0, y: 0}
  - {name: T2, x: 666.6667, y: 0}
  - {name: T3, x: 206.0113, y: 634.0377}
  - {name: T4, x: -539.3447, y: 391.8568}
  - {name: T5, x: -539.3447, y: -391.8568}
  - {name: T6, x: 206.0113, y: -634.0377}
  - {name: T7, x: 1333.3333, y: 0}
  - {name: T8, x: 1154.7005, y: 666.6667}
  - {name: T9, x: 666.6667, y: 1154.7005}
  - {name: T10, x: 0, y: 1333.3333}
  - {name: T11, x: -666.6667, y: 1154.7005}
  - {name: T12, x: -1154.7005, y: 666.6667}
  - {name: T13, x: -1333.3333, y: 0}
  - {name: T14, x: -1154.7005, y: -666.6667}
  - {name: T15, x: -666.6667, y: -1154.7005}
  - {name: T16, x: 0, y: -1333.3333}
  - {name: T17, x: 666.6667, y: -1154.7005}
  - {name: T18, x: 1154.7005, y: -666.6667}
  - {name: T19, x: 2000, y: 0}
  - {name: T20, x: 1879.3852, y: 684.0403}
  - {name: T21, x: 1532.0889, y: 1285.5752}
  - {name: T22, x: 1000, y: 1732.0508}
  - {name: T23, x: 347.2964, y: 1969.6155}
  - {name: T24, x: -347.2964, y: 1969.6155}
  - {name: T25, x: -1000, y: 1732.0508}
  - {name: T26, x: -1532.0889, y: 1285.5752}
  - {name: T27, x: -1879.3852, y: 684.0403}
  - {name: T28, x: -2000, y: 0}
  - {name: T29, x: -1879.3852, y: -684.0403}
  - {name: T30, x: -1532.0889, y: -1285.5752}
  - {name: T31, x: -1000, y: -1732.0508}
  - {name: T32, x: -347.2964, y: -1969.6155}
  - {name: T33, x: 347.2964, y: -1969.6155}
  - {name: T34, x: 1000, y: -1732.0508}
  - {name: T35, x: 1532.0889, y: -1285.5752}
  - {name: T36, x: 1879.3852, y: -684.0403}
