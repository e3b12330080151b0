name: Toy site
model: model.lrm
turbine: {cut_in: 3, cut_out: 25}
wind:
  weibull: {a: 10, k: 2.2}
turbulence:
  iref: 0.12
conditions:
  shear: 0.14
