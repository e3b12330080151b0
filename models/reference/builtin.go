package reference

// To add a model, add its row and its line for go generate. Its file is NAME.lrm, trained from examples/NAME.
// The last line compares each model with its direct runs.

//go:generate go run ../../cmd/lrm train ../../examples/iea15mw/train.yaml -o iea15mw.lrm
//go:generate go run ../../cmd/lrm train ../../examples/iea15mw-monopile/train.yaml -o iea15mw-monopile.lrm
//go:generate go run ../../cmd/lrm train ../../examples/iea15mw-monopile/idling.yaml -o iea15mw-monopile-idling.lrm
//go:generate go run ../../cmd/lrm train ../../examples/iea3.4mw/train.yaml -o iea3.4mw.lrm
//go:generate go test -run TestValidations . -update

var builtIn = []BuiltIn{
	{
		Name:   "iea15mw",
		Scope:  "production only, on a clamped pile, with the waves along the wind; nominal TI",
		direct: []directRuns{{table: "class-ic-direct.csv", site: "class IC", meanSpeed: 10}},
	},
	{
		Name:   "iea15mw-monopile",
		Idling: "iea15mw-monopile-idling",
		Scope:  "0.14 to 0.173 Hz in 30 m of water; 0.1 % damping, so resonant loads are high and scatter widely",
		direct: []directRuns{
			{table: "direct.csv", site: "class IC at 0.15 Hz, waves at 60°", meanSpeed: 10},
			{table: "direct-idling.csv", site: "the same site, idling", meanSpeed: 10, idling: true},
			{table: "direct-aligned.csv", site: "the same soil, waves along the wind", meanSpeed: 10},
		},
	},
	{
		Name:   "iea3.4mw",
		Scope:  "production only; its tower meets 3P near 7.5 m/s, so its loads do not carry over to another tower",
		direct: []directRuns{{table: "class-iiia-direct.csv", site: "class IIIA", meanSpeed: 7.5}},
	},
}
