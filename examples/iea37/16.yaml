# Case study 1 of IEA Wind Task 37 (Baker and others, 2019), with 16 turbines. It needs no load model.
# The layout is the study's starting one: concentric rings out to 1300 m, which give 366,941.57 MWh a year.
name: IEA Wind Task 37
turbine:
  diameter: 130
  hub_height: 110
  cut_in: 4
  cut_out: 25
  ct: 0.888888888888889 # 8/9
  power: {rated: 3.35, rated_speed: 9.8}
energy: {wake_model: gaussian, expansion: 0.0324555}
boundary: {circle: {x: 0, y: 0, radius: 1300}}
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
  - {name: T2, x: 650, y: 0}
  - {name: T3, x: 200.861, y: 618.1867}
  - {name: T4, x: -525.861, y: 382.0604}
  - {name: T5, x: -525.861, y: -382.0604}
  - {name: T6, x: 200.861, y: -618.1867}
  - {name: T7, x: 1300, y: 0}
  - {name: T8, x: 1051.7221, y: 764.1208}
  - {name: T9, x: 401.7221, y: 1236.3735}
  - {name: T10, x: -401.7221, y: 1236.3735}
  - {name: T11, x: -1051.7221, y: 764.1208}
  - {name: T12, x: -1300, y: 0}
  - {name: T13, x: -1051.7221, y: -764.1208}
  - {name: T14, x: -401.7221, y: -1236.3735}
  - {name: T15, x: 401.7221, y: -1236.3735}
  - {name: T16, x: 1051.7221, y: -764.1208}
