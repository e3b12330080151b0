// Package models opens .lrm files and evaluates the load response models in them.
//
// A Model is safe for concurrent use. Its methods write into slices that the
// caller owns, and all but those for model uncertainty and [Model.Clamped] allocate nothing.
//
// A point has one number for each input, in the order and the units of
// [Model.Inputs]; a categorical input takes the index of its level. Several
// points lie one after another in one slice, and so do their results. A model
// extrapolates beyond its training data without a warning: use [Model.Domain] to check.
// Angles wrap, so -90° is 270°, except in files of format version 1.
package models

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/lrmfile"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/surface"
)

// FormatVersion is the newest version of the .lrm format that this package reads.
const FormatVersion = lrmfile.Version

// A Model predicts a turbine's loads from the conditions it runs in.
type Model struct {
	file       []byte
	content    lrmfile.Content[Info, features.Domain]
	inputs     []features.Input
	outputs    []features.Output
	workspaces sync.Pool
	// angles lists the inputs that wrap.
	angles []int
	domain func() *features.Domain
	// posteriors has one for each output. Each is factored at its first use.
	posteriors []func() (*surface.Posterior, error)
}

// Load reads the model in a .lrm file.
func Load(path string) (*Model, error) {
	data, err := safefile.Read(path, lrmfile.MaxSize)
	if err != nil {
		return nil, err
	}
	m, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Decode returns the model whose .lrm file has the given bytes.
func Decode(data []byte) (*Model, error) {
	m := new(Model)
	if err := m.content.Decode(data); err != nil {
		return nil, err
	}
	if err := m.prepare(); err != nil {
		return nil, fmt.Errorf("the model is damaged (%w): train it again", err)
	}
	m.file = slices.Clone(data)
	return m, nil
}

func (m *Model) prepare() error {
	c := &m.content
	if err := c.Info.check(); err != nil {
		return err
	}
	m.inputs, m.outputs = c.Info.Inputs, c.Info.Outputs
	inputs, outputs := len(m.inputs), len(m.outputs)
	meanWork, meanErr := c.Mean.Prepare(inputs, outputs)
	spreadWork, spreadErr := c.Spread.Prepare(inputs, outputs)
	if err := errors.Join(c.Domain.Check(inputs), meanErr, spreadErr); err != nil {
		return err
	}
	m.domain = sync.OnceValue(m.completeDomain)
	for i, b := range c.Domain.Bounds {
		if b.Period > 0 {
			m.angles = append(m.angles, i)
		}
	}
	work := max(meanWork, spreadWork, damageWork)
	m.workspaces.New = func() any { return newWorkspace(inputs, outputs, work) }
	for o := range outputs {
		posterior := func() (*surface.Posterior, error) { return c.Spread.Posterior(o) }
		m.posteriors = append(m.posteriors, sync.OnceValues(posterior))
	}
	return nil
}

// Save writes the model to a .lrm file. On failure an existing file is left unchanged.
func (m *Model) Save(path string) error { return safefile.WriteBytes(path, m.file) }

// Encode returns the bytes of the model's .lrm file.
func (m *Model) Encode() []byte { return slices.Clone(m.file) }

// Info returns a copy of the model's description.
func (m *Model) Info() Info {
	// It was decoded from JSON, so encoding and decoding it again cannot fail.
	var info Info
	text, _ := json.Marshal(m.content.Info)
	_ = json.Unmarshal(text, &info)
	return info
}

// Inputs returns the inputs in the order of a point. Do not modify them.
func (m *Model) Inputs() []features.Input { return m.inputs }

// Outputs returns the outputs in the order of a result. Do not modify them.
func (m *Model) Outputs() []features.Output { return m.outputs }
