# The NREL 5 MW reference turbine on land, on the gravity base of Isaksson (2018).
name: NREL 5 MW on a gravity base
beam: euler-bernoulli
material: {young: 210e9, density: 8500}   # the density allows for flanges and paint
top: {mass: 350e3, inertia: [4.37e7, 2.353e7, 2.54e7]}
tower:
  - {z: [0, 87.6], diameter: [6, 3.87], thickness: [0.0351, 0.0247]}
foundation:
  gravity_base:
    radius: 12.5
    eccentricity: 0.6                     # the tower's foot, in metres above the soil
    soil: {shear_modulus: 20e6, poisson: 0.3}
  damping: 2%
load: {force: [635e3, 0, 0]}
