package series

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
)

// A Selection receives the channels of a file, without their values, and returns the
// indices of those to read. The others are never held in memory.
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
// without the "@station"; or a part of its description. If several channels
// match a name, they must hold the same values.
func (read Reader) Named(path string, names ...string) (*Record, error) {
	return read.Chosen(path, func([]Channel) []string { return names })
}

// Chosen is [Reader.Named] for names that depend on what the file holds.
func (read Reader) Chosen(path string, choose func(available []Channel) []string) (*Record, error) {
	var (
		names   []string
		matches [][]int // for each name, its channels' indices in the selection
	)
	record, err := read(path, func(available []Channel) ([]int, error) {
		var selected []int
		names = choose(available)
		for _, name := range names {
			found := Find(available, name)
			if len(found) == 0 {
				return nil, unknownChannel(available, name)
			}
			first := available[found[0]]
			differs := func(i int) bool {
				return available[i].Name != first.Name || available[i].Description != first.Description
			}
			if slices.ContainsFunc(found, differs) {
				return nil, ambiguous(name, Subset(available, found))
			}
			for k, i := range found {
				found[k] = slices.Index(selected, i)
				if found[k] < 0 {
					found[k] = len(selected)
					selected = append(selected, i)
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

// Find returns the indices of the channels that a name matches, by the rules of [Reader.Named].
func Find(available []Channel, name string) []int {
	folded := normalize(name)
	for _, matches := range []func(Channel) bool{
		func(c Channel) bool { return c.Name == name },
		func(c Channel) bool { return normalize(c.Name) == folded },
		func(c Channel) bool { return "#"+strconv.Itoa(c.Number) == folded },
		func(c Channel) bool { return strings.HasPrefix(normalize(c.Name), folded+"@") },
		func(c Channel) bool { return folded != "" && strings.Contains(normalize(c.Description), folded) },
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

func normalize(s string) string { return strings.ToLower(strings.Join(strings.Fields(s), " ")) }

// maxListed limits the channels that an error lists.
const maxListed = 6

func ambiguous(name string, candidates []Channel) error {
	var list strings.Builder
	for _, c := range candidates[:min(len(candidates), maxListed)] {
		fmt.Fprintf(&list, "\n  #%d %s", c.Number, strings.TrimSpace(c.Name+"  "+c.Description))
	}
	if len(candidates) > maxListed {
		list.WriteString("\n  ...")
	}
	return fmt.Errorf("%d different channels match %q; name one in full or by its number, such as '#%d':%s",
		len(candidates), name, candidates[0].Number, &list)
}

// unknownChannel returns an error that names the channels which share the longest prefix with a name.
func unknownChannel(available []Channel, name string) error {
	const minPrefix = 3
	hint := fmt.Sprintf(" among its %d", len(available))
	for prefix := normalize(name); len(prefix) >= minPrefix; prefix = prefix[:len(prefix)-1] {
		var nearest []string
		for _, c := range available {
			if len(nearest) < maxListed && strings.HasPrefix(normalize(c.Name), prefix) {
				nearest = append(nearest, c.Name)
			}
		}
		if nearest != nil {
			hint = "; the nearest are " + strings.Join(nearest, ", ")
			break
		}
	}
	err := fmt.Errorf("no channel %q%s", name, hint)
	return suggest.WithOptions(err, suggest.Option{Command: "ingest", Name: "list", Value: "FILE"})
}
