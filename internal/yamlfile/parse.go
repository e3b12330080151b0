// Package yamlfile reads YAML strictly, within limits, and with errors that
// give the file, the line and the mend.
package yamlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
)

// Limits on one file. They keep the memory of reading it below 1 GB.
const (
	MaxBytes = 32 * safefile.MB
	// MaxValues counts a value again for each alias that repeats it.
	MaxValues = 1_500_000
	MaxDepth  = 64
)

// An Error is a fault at one line of a file.
type Error struct {
	// File is empty until Read or Locate sets it.
	File string
	Line int
	// Key is the path to the value, such as "wind.weibull.a".
	Key string
	Err error
}

func (e *Error) Error() string {
	text := e.File
	if e.Line > 0 {
		text += ":" + strconv.Itoa(e.Line)
	}
	if e.File == "" && e.Line > 0 {
		text = "line " + text[1:]
	}
	if e.Key != "" {
		text += ": " + e.Key
	}
	return strings.TrimPrefix(text+": "+e.Err.Error(), ": ")
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an error at a node's line.
func Errorf(node *yaml.Node, format string, args ...any) error {
	return &Error{Line: node.Line, Err: fmt.Errorf(format, args...)}
}

// Locate names the file in an error about its content. It returns nil for nil.
func Locate(file string, err error) error {
	if err == nil {
		return nil
	}
	located, ok := errors.AsType[*Error](err)
	if !ok {
		return &Error{File: file, Err: err}
	}
	if located.File == "" {
		located.File = file
	}
	return err
}

// Read decodes a file into v, as Decode does.
func Read(path string, v any) error {
	data, err := safefile.Read(path, MaxBytes)
	if err != nil {
		return err
	}
	return Unmarshal(path, data, v)
}

// Unmarshal is Read for a file that is already in memory.
func Unmarshal(name string, data []byte, v any) error {
	root, err := Parse(name, data)
	if err != nil {
		return err
	}
	return Locate(name, Decode(root, v))
}

// Parse returns the top value of a file's one document. Its aliases and merge
// keys are resolved, and no mapping in it has a key twice.
func Parse(name string, data []byte) (*yaml.Node, error) {
	root, err := parse(data)
	return root, Locate(name, err)
}

func parse(data []byte) (*yaml.Node, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the file is larger than the limit of %d MB", MaxBytes>>20)
	}
	text, guessed, err := table.Decode(bytes.Clone(data), "")
	if err != nil {
		return nil, err
	}
	if guessed {
		if run := foreignRun.FindIndex(text); run != nil {
			return nil, &Error{Line: 1 + bytes.Count(text[:run[0]], []byte("\n")), Err: errors.New("the text is neither Unicode nor Windows-1252: save the file as UTF-8")}
		}
	}
	// Text copied from a web page or a chat brings no-break spaces and code fences.
	text = fence.ReplaceAll(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")), nil)
	// The parser builds every node before they can be counted, so count the marks that make one.
	marks := 0
	for _, mark := range []string{",", ":", "- ", "-\n", "[", "{", "?"} {
		marks += bytes.Count(text, []byte(mark))
	}
	if marks+bytes.Count(text, []byte(":")) > MaxValues {
		return nil, errTooManyValues
	}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root *yaml.Node
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(err, text)
		}
		if len(document.Content) == 0 || isNull(document.Content[0]) {
			continue
		}
		if root != nil {
			return nil, Errorf(&document, "a second document starts here: keep one in a file")
		}
		root = document.Content[0]
	}
	if root == nil {
		return nil, errors.New("the file is empty")
	}
	_, err = resolver{}.resolve(root, 0)
	return root, err
}

var (
	// foreignRun finds, outside comments, more accented letters in a row than a western word has.
	foreignRun       = regexp.MustCompile(`(?m)^[^#\n]*(?:[^\x00-\x7f]{4}|[‚ƒ„†‡ˆ‰¤¦¨¬¯¸\x{FFFD}])`)
	fence            = regexp.MustCompile("(?m)^```[a-z]* *$")
	numberedError    = regexp.MustCompile(`^line (\d+): (.*)`)
	tabIndent        = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
	errTooManyValues = fmt.Errorf("the file has more than the limit of %d values, counting those that aliases repeat", MaxValues)
)

func syntaxError(err error, text []byte) error {
	message, line := strings.TrimPrefix(err.Error(), "yaml: "), 0
	if match := numberedError.FindStringSubmatch(message); match != nil {
		line, _ = strconv.Atoi(match[1])
		message = match[2]
	}
	switch tab := tabIndent.FindIndex(text); {
	case tab != nil:
		line, message = 1+bytes.Count(text[:tab[0]], []byte("\n")), "the line is indented with a tab: YAML needs spaces"
	case strings.Contains(message, "escape") || strings.Contains(message, "hexdecimal"):
		message = "a backslash inside double quotes starts an escape: write a Windows path in single quotes, or with /"
	case strings.Contains(message, "mapping values are not allowed"):
		message += ": check the indentation, and put quotes around a text that holds a colon"
	case strings.Contains(message, "anchor") || strings.Contains(message, "alphabetic or numeric"):
		message += ": put quotes around a name that starts with * or &"
	case strings.Contains(message, "cannot start any token"):
		message += ": put quotes around a value that starts with % or @"
	case strings.Contains(message, "did not find expected"):
		message += ": check the indentation and the brackets from here on"
	}
	return &Error{Line: line, Err: errors.New(message)}
}

// extent is the size of a value with its aliases written out.
type extent struct{ values, depth int }

// A resolver remembers the extent of each anchored value; the zero extent marks one that is still open.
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
		size = extent{size.values + inner.values, max(size.depth, inner.depth+1)}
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

// mergeKeys writes out a mapping's "<<" keys, and refuses a key that it has twice.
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
			lines[key.Value], content = key.Line, append(content, key, value)
		}
	}
	for _, source := range merged {
		if source.Kind != yaml.MappingNode {
			return Errorf(source, "<< merges only keys and their values")
		}
		for key, value := range Pairs(source) {
			if _, given := lines[key.Value]; !given {
				lines[key.Value], content = key.Line, append(content, key, value)
			}
		}
	}
	node.Content = content
	return nil
}
