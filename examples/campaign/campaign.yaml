design: design.csv
template: template
commands:
  - ./toy case.inp
output: case.out
ingest:
  channels: [RootMyb1=10, TwrBsMyt=4]
  means: [GenPwr]
  units: [MNm]
  skip: 60
