# A demonstration: these runs span a design of experiments. For a real lifetime, simulate the site's own turbulence.
production: runs/*/case.out
skip: 60
wind:
  weibull: {a: 10, k: 2.2}
  bin_width: 2
turbine: {cut_in: 3, cut_out: 25}
lifetime: {years: 25, availability: 0.97}
channels:
  - {channel: RootMyb1, m: 10, ultimate: 60000, goodman: true}
  - channel: TwrBsMyt
    m: 4
    section: {tube: {diameter: 6.5, thickness: 0.05}}
    curve: {eurocode: 71}
