package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/filekind"
	"github.com/load-response/lrm/internal/safefile"
)

// Limits on the files that one file includes, directly or not. MaxBytes and MaxValues also apply to their total.
const (
	MaxIncludes     = 1000
	MaxIncludeDepth = 16
)

// A Tree is a value in a file that may contain "!include other.yaml". An included file is
// read only when Get or Items reaches it, and a NetCDF file through its conversion.
// The zero Tree is an absent value.
type Tree struct {
	Node *yaml.Node
	// chain lists the files that led here, ending with the node's own.
	chain []string
	files *includedFiles
}

// includedFiles holds the files that a tree has read.
type includedFiles struct {
	roots         map[string]*yaml.Node
	paths         []string
	bytes, values int
}

// ParseTree is Parse for a file with includes.
func ParseTree(name string, data []byte) (Tree, error) {
	if err := checkFresh(name, data); err != nil {
		return Tree{}, err
	}
	root, err := Parse(name, data)
	if err != nil {
		return Tree{}, err
	}
	files := &includedFiles{roots: map[string]*yaml.Node{}}
	return Tree{chain: []string{name}, files: files}.enter(root)
}

// Included lists the files that have been read so far, besides the first.
func (t Tree) Included() []string { return t.files.paths }

// Exists reports whether the value is there.
func (t Tree) Exists() bool { return t.Node != nil }

// Has reports whether a mapping has a key, without reading what it includes.
func (t Tree) Has(key string) bool { return Get(t.Node, key) != nil }

// Get follows keys through nested mappings. The result is absent if a key is missing or has no value.
func (t Tree) Get(keys ...string) (_ Tree, err error) {
	for _, key := range keys {
		node := Get(t.Node, key)
		if node == nil || isNull(node) {
			return Tree{}, nil
		}
		if t, err = t.enter(node); err != nil {
			return Tree{}, err
		}
	}
	return t, nil
}

// Items returns the values of a list. Any other value is a list of one.
func (t Tree) Items() (items []Tree, err error) {
	if !t.Exists() {
		return nil, nil
	}
	if t.Node.Kind != yaml.SequenceNode {
		return []Tree{t}, nil
	}
	items = make([]Tree, len(t.Node.Content))
	for i, node := range t.Node.Content {
		if items[i], err = t.enter(node); err != nil {
			return nil, err
		}
	}
	return items, nil
}

// Decode stores the value under the keys in v, and leaves v alone if it is absent.
func (t Tree) Decode(v any, keys ...string) error {
	value, err := t.Get(keys...)
	if err != nil || !value.Exists() {
		return err
	}
	return Locate(value.File(), addContext(value.Node, strings.Join(keys, "."), Decode(value.Node, v)))
}

// Errorf returns an error at the value's file and line.
func (t Tree) Errorf(format string, args ...any) error {
	return Locate(t.File(), Errorf(t.Node, format, args...))
}

// File returns the path of the file that holds the value.
func (t Tree) File() string { return t.chain[len(t.chain)-1] }

// enter returns the tree at a node of the current file. If the node is an include, that is the included file's root.
func (t Tree) enter(node *yaml.Node) (Tree, error) {
	t.Node = node
	if node.Tag != "!include" {
		return t, nil
	}
	path, err := Converted(safefile.Beside(t.File(), node.Value))
	switch {
	case err != nil:
		return t, t.Errorf("%w", err)
	case slices.ContainsFunc(t.chain, func(earlier string) bool { return filepath.Clean(earlier) == path }):
		return t, t.Errorf("the includes form a cycle: %s", strings.Join(append(slices.Clone(t.chain), path), " > "))
	case len(t.chain) > MaxIncludeDepth:
		return t, t.Errorf("includes are nested deeper than the limit of %d", MaxIncludeDepth)
	}
	root, err := t.files.read(path)
	if _, located := errors.AsType[*Error](err); located {
		return t, err
	} else if err != nil {
		return t, t.Errorf("cannot include %w", err)
	}
	t.chain = append(slices.Clone(t.chain), path)
	return t.enter(root)
}

func (files *includedFiles) read(path string) (*yaml.Node, error) {
	root, known := files.roots[path]
	if known {
		return root, nil
	}
	// Opening a pipe that nothing writes to would wait for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: it is not a plain file", path)
	}
	data, err := safefile.Read(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(filekind.Check(path, data), checkFresh(path, data)); err != nil {
		return nil, err
	}
	files.bytes += len(data)
	if files.bytes > MaxBytes || len(files.paths) >= MaxIncludes {
		return nil, fmt.Errorf("%s: the includes exceed the limit of %d files or %d MB",
			path, MaxIncludes, MaxBytes>>20)
	}
	if root, err = Parse(path, data); err != nil {
		return nil, err
	}
	files.roots[path] = root
	files.paths = append(files.paths, path)
	files.values += countValues(root)
	if files.values > MaxValues {
		return nil, fmt.Errorf("%s: the includes exceed the limit of %d values", path, MaxValues)
	}
	return root, nil
}

func countValues(node *yaml.Node) int {
	n := 1
	for _, child := range node.Content {
		n += countValues(child)
	}
	return n
}
