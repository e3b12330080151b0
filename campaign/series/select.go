package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Selection is shown the channels of a file, and returns the indices of
// those to read. The others are never held in memory.
type Selection func(available []Channel) ([]int, error)

// All selects every channel.
func All(available []Channel) ([]int, error) {
	indices := make([]int, len(available))
	for i := range indices {
		indices[i] = i
	}
	return indices, nil
}

// A Reader reads the selected channels of the file at a path.
type Reader func(path string, pick Selection) (*Record, error)

// Named reads one channel for each name. A name is, in order of preference:
// a channel's name; its name in another case; "#" and its number; its name
// without the "@station"; or a part of its description. Where several channels
// answer to a name they must hold the same values.
func (read Reader) Named(path string, names ...string) (*Record, error) {
	return read.Chosen(path, func([]Channel) []string { return names })
}

// Chosen is [Reader.Named] for names that depend on what the file holds.
func (read Reader) Chosen(path string, choose func(available []Channel) []string) (*Record, error) {
	var (
		names   []string
		matches [][]int // for each name, places in the selection
	)
	record, err := read(path, func(available []Channel) ([]int, error) {
		var selected []int
		names = choose(available)
		for _, name := range names {
			found := find(available, name)
			if len(found) == 0 {
				return nil, fmt.Errorf("no channel %q%s", name, suggest(available, name))
			}
			if first := available[found[0]]; slices.ContainsFunc(found, func(i int) bool {
				return available[i].Name != first.Name || available[i].Description != first.Description
			}) {
				return nil, ambiguous(name, Subset(available, found))
			}
			for k, i := range found {
				if found[k] = slices.Index(selected, i); found[k] < 0 {
					found[k], selected = len(selected), append(selected, i)
				}
			}
			matches = append(matches, found)
		}
		return selected, nil
	})
	if err != nil {
		return nil, err
	}
	channels := make([]Channel, len(names))
	for i, places := range matches {
		channels[i] = record.Channels[places[0]]
		for _, place := range places[1:] {
			if !slices.EqualFunc(channels[i].Values, record.Channels[place].Values, sameBits) {
				return nil, fmt.Errorf("%s: %w", path, ambiguous(names[i], Subset(record.Channels, places)))
			}
		}
	}
	record.Channels = channels
	return record, nil
}

// Subset returns the channels at the given indices.
func Subset(channels []Channel, indices []int) []Channel {
	subset := make([]Channel, len(indices))
	for k, i := range indices {
		subset[k] = channels[i]
	}
	return subset
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func find(available []Channel, name string) []int {
	folded := fold(name)
	for _, matches := range []func(Channel) bool{
		func(c Channel) bool { return c.Name == name },
		func(c Channel) bool { return fold(c.Name) == folded },
		func(c Channel) bool { return "#"+strconv.Itoa(c.Number) == folded },
		func(c Channel) bool { return strings.HasPrefix(fold(c.Name), folded+"@") },
		func(c Channel) bool { return folded != "" && strings.Contains(fold(c.Description), folded) },
	} {
		var found []int
		for i, channel := range available {
			if matches(channel) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

func fold(s string) string { return strings.ToLower(strings.Join(strings.Fields(s), " ")) }

const listed = 6

func ambiguous(name string, candidates []Channel) error {
	var list strings.Builder
	for _, c := range candidates[:min(len(candidates), listed)] {
		fmt.Fprintf(&list, "\n  #%d %s", c.Number, strings.TrimSpace(c.Name+"  "+c.Description))
	}
	if len(candidates) > listed {
		list.WriteString("\n  ...")
	}
	return fmt.Errorf("%d different channels answer to %q; name one in full or by its number, such as '#%d':%s",
		len(candidates), name, candidates[0].Number, &list)
}

// suggest names the channels that share the longest beginning with a name.
func suggest(available []Channel, name string) string {
	const hint = "lrm ingest --list shows all"
	for prefix := fold(name); len(prefix) >= 3; prefix = prefix[:len(prefix)-1] {
		var nearest []string
		for _, c := range available {
			if len(nearest) < listed && strings.HasPrefix(fold(c.Name), prefix) {
				nearest = append(nearest, c.Name)
			}
		}
		if nearest != nil {
			return fmt.Sprintf("; the nearest are %s (%s)", strings.Join(nearest, ", "), hint)
		}
	}
	return fmt.Sprintf(" among its %d (%s)", len(available), hint)
}
