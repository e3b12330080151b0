# The NREL 5 MW reference turbine on the OC3 monopile in 20 m of water, with the
# mudline stiffness that Løken (2017) gives for a pile driven 36 m into sand.
name: NREL 5 MW on the OC3 monopile
rotor: {min_rpm: 6.9, max_rpm: 12.1}
material: {young: 210e9, shear: 80.8e9, density: 8500}
gravity_softening: true
water: {added_mass: 1}
top: {mass: 350e3, offset: [-0.41, 0, 1.97], inertia: [4.37e7, 2.353e7, 2.54e7]}
tower:
  - {z: [10, 87.6], diameter: [6, 3.87], thickness: [0.027, 0.019]}
pile:
  - {z: [-20, 10], diameter: 6, thickness: 0.06}
foundation: {lateral: 2.84e9, coupling: -1.56e10, rocking: 1.93e11}   # with z up, a pile's coupling is negative
