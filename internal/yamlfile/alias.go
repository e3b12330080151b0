package yamlfile

import (
	"strings"

	"go.yaml.in/yaml/v3"
)

// extent is the size of a value with its aliases written out.
type extent struct{ values, depth int }

// A resolver replaces aliases by their values. It remembers the extent of each
// anchored value; the zero extent marks one that is still being resolved.
type resolver map[*yaml.Node]extent

func (seen resolver) resolve(node *yaml.Node, depth int) (extent, error) {
	if node.Anchor != "" {
		if size, ok := seen[node]; ok && size.values == 0 {
			return size, Errorf(node, "the anchor &%s contains itself", node.Anchor)
		} else if ok {
			return size, nil
		}
		seen[node] = extent{}
	}
	size := extent{values: 1}
	for i, child := range node.Content {
		if child.Kind == yaml.AliasNode {
			child = child.Alias
			node.Content[i] = child
		}
		inner, err := seen.resolve(child, depth+1)
		if err != nil {
			return size, err
		}
		size = extent{values: size.values + inner.values, depth: max(size.depth, inner.depth+1)}
		if size.values > MaxValues {
			return size, &Error{Line: node.Line, Err: errTooManyValues}
		}
	}
	if depth+size.depth > MaxDepth {
		return size, Errorf(node, "values are nested deeper than the limit of %d levels", MaxDepth)
	}
	if node.Anchor != "" {
		seen[node] = size
	}
	if node.Kind == yaml.MappingNode {
		return size, mergeKeys(node)
	}
	return size, nil
}

// mergeKeys expands a mapping's "<<" keys, and rejects a duplicate key.
func mergeKeys(node *yaml.Node) error {
	var content, merged []*yaml.Node
	lines := map[string]int{}
	for key, value := range Pairs(node) {
		switch line, twice := lines[key.Value]; {
		case key.Kind != yaml.ScalarNode:
			return Errorf(key, "a key must be a plain name")
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case twice && isNull(value) && strings.Trim(key.Value, "0123456789") == "":
			return Errorf(key, "%s", commaHint)
		case twice:
			return Errorf(key, "the key %q is already on line %d: keep one", key.Value, line)
		default:
			lines[key.Value] = key.Line
			content = append(content, key, value)
		}
	}
	for _, source := range merged {
		if source.Kind != yaml.MappingNode {
			return Errorf(source, "<< merges only keys and their values")
		}
		for key, value := range Pairs(source) {
			if _, given := lines[key.Value]; !given {
				lines[key.Value] = key.Line
				content = append(content, key, value)
			}
		}
	}
	node.Content = content
	return nil
}
