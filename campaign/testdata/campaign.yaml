design: design.csv
commands:
  - solver --wind {{U}} --seed {{Seed}}
output: case.out
ingest:
  channels: [TwrBsMyt=4]
