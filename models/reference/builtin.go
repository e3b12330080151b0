package reference

// To add a model, add its row and its line for go generate. Its file is NAME.lrm, trained from examples/NAME.

//go:generate go run ../../cmd/lrm train ../../examples/iea15mw/train.yaml -o iea15mw.lrm
//go:generate go run ../../cmd/lrm train ../../examples/iea3.4mw/train.yaml -o iea3.4mw.lrm

var builtIn = []BuiltIn{
	{
		Name: "iea15mw",
	},
	{
		Name: "iea3.4mw",
	},
}
