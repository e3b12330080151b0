package sitefile

import (
	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/structure"
)

// A Foundation is the name of one under foundations, "clamped", or one written in place.
type Foundation struct {
	Name string
	Spec *structure.FoundationSpec
}

// UnmarshalYAML reads either form.
func (f *Foundation) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return yamlfile.Decode(node, &f.Name)
	}
	return yamlfile.Decode(node, &f.Spec)
}
