# The IEA 15 MW reference turbine (IEA Wind Task 37, IEA-15-240-RWT) on its
# monopile, clamped in 30 m of water as for the load model iea15mw.
name: IEA 15 MW on its monopile
rotor: {min_rpm: 5, max_rpm: 7.56}
material: {young: 200e9, shear: 79.3e9, density: 8346}   # 7800 kg/m3 and 7 % outfitting
gravity_softening: true
water: {added_mass: 1}

top:                              # offsets count from the tower's top
  - {mass: 28249}                                                       # yaw bearing
  - {mass: 644857, offset: [-5.125, 0, 4.315], inertia: [0, 0, 1.6e7]}  # nacelle
  # Hub and blades. The inertia is an estimate, and none is given about the shaft, on which the rotor turns freely.
  - {mass: 274650, offset: [-12.03, 0, 5.61], inertia: [0, 1.75e8, 1.75e8]}

tower:
  - {z: [15, 28], diameter: 10, thickness: 0.039496}
  - {z: [28, 41], diameter: [10, 9.926], thickness: 0.036456}
  - {z: [41, 54], diameter: [9.926, 9.443], thickness: 0.033779}
  - {z: [54, 67], diameter: [9.443, 8.833], thickness: 0.032192}
  - {z: [67, 80], diameter: [8.833, 8.151], thickness: 0.030708}
  - {z: [80, 93], diameter: [8.151, 7.39], thickness: 0.029101}
  - {z: [93, 106], diameter: [7.39, 6.909], thickness: 0.027213}
  - {z: [106, 119], diameter: [6.909, 6.748], thickness: 0.024009}
  - {z: [119, 132], diameter: [6.748, 6.572], thickness: 0.020826}
  - {z: [132, 144.386], diameter: [6.572, 6.5], thickness: 0.023998}

transition_piece: {mass: 100e3, inertia: [1.25e6, 1.25e6, 2.5e6]}

pile:
  - {z: [-30, -25], diameter: 10, thickness: 0.055341, material: &bare {density: 7800}}
  - {z: [-25, -20], diameter: 10, thickness: 0.053449, material: *bare}
  - {z: [-20, -15], diameter: 10, thickness: 0.051509, material: *bare}
  - {z: [-15, -10], diameter: 10, thickness: 0.049527, material: *bare}
  - {z: [-10, -5], diameter: 10, thickness: 0.047517, material: *bare}
  - {z: [-5, 0], diameter: 10, thickness: 0.045517, material: *bare}
  - {z: [0, 5], diameter: 10, thickness: 0.043527, material: *bare}
  - {z: [5, 10], diameter: 10, thickness: 0.042242, material: *bare}
  - {z: [10, 15], diameter: 10, thickness: 0.041058, material: *bare}

foundation: clamped
