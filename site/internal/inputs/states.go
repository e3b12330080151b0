package inputs

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

// MaxStates is the most sea states at one wind speed. It keeps one sum over them to a few seconds.
const MaxStates = 20_000

// A State is one combination of the cells of a binding's distributions.
type State struct {
	// Share is its part of the time at a wind speed.
	Share float64
	// Values holds one for each of the binding's Distributed inputs, in the input's unit.
	Values []float64
}

// States are all the sea states at one wind speed. Similar ones stand next to each other.
type States struct {
	List []State
	// digest is the same for equal lists.
	digest [sha256.Size]byte
}

// Set writes a state's values into a point of the model.
func (b *Binding) Set(x []float64, state State) {
	for k, i := range b.Distributed {
		x[i] = state.Values[k]
	}
}

// distributions lists those of the binding's inputs, each once.
func (b *Binding) distributions() (all []*plant.Distribution) {
	for _, i := range b.Distributed {
		if d := b.fields[i].Distribution; !slices.Contains(all, d) {
			all = append(all, d)
		}
	}
	return all
}

// cellInput returns the value of input i in a cell of its distribution.
func (b *Binding) cellInput(i, cell int, speed float64) float64 {
	f := &b.fields[i]
	if f.Elsewhere != nil && !f.Distribution.Covers(speed) {
		return b.conditionInput(i, f.Elsewhere.At(0, speed))
	}
	return b.conditionInput(i, f.Value[cell])
}

// StatesAt returns the sea states at a speed that stands for those from one to another.
func (b *Binding) StatesAt(speed, from, to float64) *States {
	list := []State{{Share: 1, Values: make([]float64, len(b.Distributed))}}
	for _, d := range b.distributions() {
		var product []State
		for _, cell := range b.cellStates(d, speed, from, to) {
			for _, state := range list {
				both := State{Share: state.Share * cell.Share, Values: slices.Clone(state.Values)}
				// Each input is zero in all but its own distribution's states.
				for k, value := range cell.Values {
					both.Values[k] += value
				}
				product = append(product, both)
			}
		}
		list = product
	}
	// The direction of the waves decides which sensors they load.
	if k := slices.IndexFunc(b.Distributed, b.isMisalignment); k >= 0 {
		slices.SortStableFunc(list, func(s, t State) int { return cmp.Compare(s.Values[k], t.Values[k]) })
	}
	var bits []byte
	for _, i := range b.Distributed {
		bits = appendBits(bits, float64(i))
	}
	for _, state := range list {
		bits = appendBits(appendBits(bits, state.Share), state.Values...)
	}
	return &States{List: list, digest: sha256.Sum256(bits)}
}

// cellStates returns the states of one distribution, in ascending order. Cells that give the same inputs are merged.
func (b *Binding) cellStates(d *plant.Distribution, speed, from, to float64) (merged []State) {
	var cells []State
	for cell, share := range d.Shares(from, to) {
		if share == 0 {
			continue
		}
		state := State{Share: share, Values: make([]float64, len(b.Distributed))}
		for k, i := range b.Distributed {
			if b.fields[i].Distribution == d {
				state.Values[k] = b.cellInput(i, cell, speed)
			}
		}
		cells = append(cells, state)
	}
	slices.SortStableFunc(cells, func(s, t State) int { return slices.Compare(s.Values, t.Values) })
	for _, state := range cells {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].Values, state.Values) {
			merged[last].Share += state.Share
		} else {
			merged = append(merged, state)
		}
	}
	return merged
}

func appendBits(bits []byte, values ...float64) []byte {
	for _, v := range values {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(v))
	}
	return bits
}

// checkStates refuses distributions that have too many combinations of cells.
func (b *Binding) checkStates() error {
	states := 1
	for _, d := range b.distributions() {
		most := 0
		for _, bin := range d.Bins {
			most = max(most, len(b.cellStates(d, bin.From, bin.From, bin.From)))
		}
		if states *= most; states > MaxStates {
			return fmt.Errorf("the waves have more than %d combinations of height, period and misalignment "+
				"at one wind speed, which are too many to sum: give wider classes", MaxStates)
		}
	}
	return nil
}

// Deal writes the sea state of a series' record into a point of the model. Over many records, each cell gets its
// share of them: the multiples of an irrational number fill the range from 0 to 1 evenly.
func (b *Binding) Deal(x []float64, speed float64, record int) {
	for k, d := range b.distributions() {
		// There are at most three distributions, and the roots of 2, 3 and 5 are independent.
		_, place := math.Modf(float64(record+1) * math.Sqrt([]float64{2, 3, 5}[k]))
		var chosen int
		for cell, share := range d.Shares(speed, speed) {
			if share > 0 && place >= 0 {
				chosen = cell
			}
			place -= share
		}
		for _, i := range b.Distributed {
			if b.fields[i].Distribution == d {
				x[i] = b.cellInput(i, chosen, speed)
			}
		}
	}
}
