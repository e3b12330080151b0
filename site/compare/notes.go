package compare

import (
	"slices"
	"strings"
)

// notes collects the warnings or assumptions of many assessments, so that each is listed once.
type notes struct {
	swept  string
	values []string
	texts  []string
	// steps holds, for each text and case, the values of the sweep at which it arose.
	steps map[string]*[2][]string
}

func newNotes(r *Result, values []string) *notes {
	return &notes{swept: r.Swept, values: values, steps: map[string]*[2][]string{}}
}

func (n *notes) add(side, step int, texts ...string) {
	for _, text := range texts {
		if n.steps[text] == nil {
			n.texts = append(n.texts, text)
			n.steps[text] = new([2][]string)
		}
		n.steps[text][side] = append(n.steps[text][side], n.values[step])
	}
}

func (n *notes) list() []string {
	list := []string{}
	appendNote := func(where []string, values []string, text string) {
		if len(values) == 0 {
			return
		}
		if len(values) < len(n.values) {
			where = append(where, "at "+n.swept+"="+strings.Join(values, ", "))
		}
		if len(where) > 0 {
			text = strings.Join(where, " ") + ": " + text
		}
		list = append(list, text)
	}
	for _, text := range n.texts {
		if steps := n.steps[text]; slices.Equal(steps[0], steps[1]) {
			appendNote(nil, steps[0], text)
		} else {
			appendNote([]string{"case A"}, steps[0], text)
			appendNote([]string{"case B"}, steps[1], text)
		}
	}
	return list
}
