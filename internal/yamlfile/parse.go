// Package yamlfile reads YAML strictly and within size limits. Its errors give the
// file, the line and the way to fix the problem.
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

	"github.com/load-response/lrm/internal/filekind"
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

// An Error is a problem at one line of a file.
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
	switch {
	case e.Line > 0 && e.File == "":
		text = "line " + strconv.Itoa(e.Line)
	case e.Line > 0:
		text += ":" + strconv.Itoa(e.Line)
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
	if err := filekind.Check(path, data); err != nil {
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

// cleanText decodes a file, and checks that it is small enough to parse.
func cleanText(data []byte) ([]byte, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the file is larger than the limit of %d MB", MaxBytes>>20)
	}
	text, guessed, err := table.Decode(bytes.Clone(data), "")
	if err != nil {
		return nil, err
	}
	if guessed {
		if match := otherCodePage.FindIndex(text); match != nil {
			err := errors.New("the text is neither Unicode nor Windows-1252: save the file as UTF-8")
			return nil, &Error{Line: lineAt(text, match[0]), Err: err}
		}
	}
	// Text copied from a web page or a chat brings no-break spaces and code fences.
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	text = fence.ReplaceAll(text, nil)
	// The parser builds every node before they can be counted, so count the characters that start one.
	nodes := 2 * bytes.Count(text, []byte(":")) // a key and its value
	for _, mark := range []string{",", "- ", "-\n", "[", "{", "?"} {
		nodes += bytes.Count(text, []byte(mark))
	}
	if nodes > MaxValues {
		return nil, errTooManyValues
	}
	return text, nil
}

func lineAt(text []byte, offset int) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }

func parse(data []byte) (*yaml.Node, error) {
	text, err := cleanText(data)
	if err != nil {
		return nil, err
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
	// otherCodePage finds signs of a wrong code page outside comments: more accented
	// letters in a row than a western word has, or a rare symbol.
	otherCodePage    = regexp.MustCompile(`(?m)^[^#\n]*(?:[^\x00-\x7f]{4}|[‚ƒ„†‡ˆ‰¤¦¨¬¯¸\x{FFFD}])`)
	fence            = regexp.MustCompile("(?m)^```[a-z]* *$")
	numberedError    = regexp.MustCompile(`^line (\d+): (.*)`)
	tabIndent        = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
	errTooManyValues = fmt.Errorf("the file has more than the limit of %d values, counting those that aliases repeat",
		MaxValues)
)

// syntaxError adds the likely cause to an error of the parser.
func syntaxError(err error, text []byte) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	line := 0
	if match := numberedError.FindStringSubmatch(message); match != nil {
		line, _ = strconv.Atoi(match[1])
		message = match[2]
	}
	switch tab := tabIndent.FindIndex(text); {
	case tab != nil:
		line = lineAt(text, tab[0])
		message = "the line is indented with a tab: YAML needs spaces"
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
