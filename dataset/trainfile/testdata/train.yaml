name: Example turbine
catalogue: ../../testdata/loads.csv
wohler: 4
