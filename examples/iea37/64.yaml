# Case study 1 of IEA Wind Task 37 (Baker and others, 2019), with 64 turbines. It needs no load model.
# The layout is the study's starting one: concentric rings out to 3000 m, which give 1,294,974.30 MWh a year.
name: IEA Wind Task 37
turbine:
  diameter: 130
  hub_height: 110
  cut_in: 4
  cut_out: 25
  ct: 0.888888888888889 # 8/9
  power: {rated: 3.35, rated_speed: 9.8}
energy: {wake_model: gaussian, expansion: 0.0324555}
boundary: {circle: {x: 0, y: 0, radius: 3000}}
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
  - {name: T2, x: 750, y: 0}
  - {name: T3, x: 231.7627, y: 713.2924}
  - {name: T4, x: -606.7627, y: 440.8389}
  - {name: T5, x: -606.7627, y: -440.8389}
  - {name: T6, x: 231.7627, y: -713.2924}
  - {name: T7, x: 1500, y: 0}
  - {name: T8, x: 1299.0381, y: 750}
  - {name: T9, x: 750, y: 1299.0381}
  - {name: T10, x: 0, y: 1500}
  - {name: T11, x: -750, y: 1299.0381}
  - {name: T12, x: -1299.0381, y: 750}
  - {name: T13, x: -1500, y: 0}
  - {name: T14, x: -1299.0381, y: -750}
  - {name: T15, x: -750, y: -1299.0381}
  - {name: T16, x: 0, y: -1500}
  - {name: T17, x: 750, y: -1299.0381}
  - {name: T18, x: 1299.0381, y: -750}
  - {name: T19, x: 2250, y: 0}
  - {name: T20, x: 2114.3084, y: 769.5453}
  - {name: T21, x: 1723.6, y: 1446.2721}
  - {name: T22, x: 1125, y: 1948.5572}
  - {name: T23, x: 390.7084, y: 2215.8174}
  - {name: T24, x: -390.7084, y: 2215.8174}
  - {name: T25, x: -1125, y: 1948.5572}
  - {name: T26, x: -1723.6, y: 1446.2721}
  - {name: T27, x: -2114.3084, y: 769.5453}
  - {name: T28, x: -2250, y: 0}
  - {name: T29, x: -2114.3084, y: -769.5453}
  - {name: T30, x: -1723.6, y: -1446.2721}
  - {name: T31, x: -1125, y: -1948.5572}
  - {name: T32, x: -390.7084, y: -2215.8174}
  - {name: T33, x: 390.7084, y: -2215.8174}
  - {name: T34, x: 1125, y: -1948.5572}
  - {name: T35, x: 1723.6, y: -1446.2721}
  - {name: T36, x: 2114.3084, y: -769.5453}
  - {name: T37, x: 3000, y: 0}
  - {name: T38, x: 2924.7837, y: 667.5628}
  - {name: T39, x: 2702.9066, y: 1301.6512}
  - {name: T40, x: 2345.4944, y: 1870.4694}
  - {name: T41, x: 1870.4694, y: 2345.4944}
  - {name: T42, x: 1301.6512, y: 2702.9066}
  - {name: T43, x: 667.5628, y: 2924.7837}
  - {name: T44, x: 0, y: 3000}
  - {name: T45, x: -667.5628, y: 2924.7837}
  - {name: T46, x: -1301.6512, y: 2702.9066}
  - {name: T47, x: -1870.4694, y: 2345.4944}
  - {name: T48, x: -2345.4944, y: 1870.4694}
  - {name: T49, x: -2702.9066, y: 1301.6512}
  - {name: T50, x: -2924.7837, y: 667.5628}
  - {name: T51, x: -3000, y: 0}
  - {name: T52, x: -2924.7837, y: -667.5628}
  - {name: T53, x: -2702.9066, y: -1301.6512}
  - {name: T54, x: -2345.4944, y: -1870.4694}
  - {name: T55, x: -1870.4694, y: -2345.4944}
  - {name: T56, x: -1301.6512, y: -2702.9066}
  - {name: T57, x: -667.5628, y: -2924.7837}
  - {name: T58, x: 0, y: -3000}
  - {name: T59, x: 667.5628, y: -2924.7837}
  - {name: T60, x: 1301.6512, y: -2702.9066}
  - {name: T61, x: 1870.4694, y: -2345.4944}
  - {name: T62, x: 2345.4944, y: -1870.4694}
  - {name: T63, x: 2702.9066, y: -1301.6512}
  - {name: T64, x: 2924.7837, y: -667.5628}
