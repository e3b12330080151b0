// Package reference holds the built-in models.
package reference

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/load-response/lrm/models"
)

// A BuiltIn describes a built-in model. The model's own [models.Info] has its turbine, inputs and limits.
type BuiltIn struct {
	// Name is what [Open] takes.
	Name string
	// Idling names the model for standstill that comes with it, if any. [Open] takes that name too.
	Idling string
	// Scope gives its main limits in one line.
	Scope string

	direct []directRuns
}

//go:embed *.lrm
var files embed.FS

// decoders has, by name, a function that decodes a built-in model at its first use.
var decoders = newDecoders()

func newDecoders() map[string]func() (*models.Model, error) {
	decoders := map[string]func() (*models.Model, error){}
	for _, b := range builtIn {
		decoders[b.Name] = newDecoder(b.Name)
		if b.Idling != "" {
			decoders[b.Idling] = newDecoder(b.Idling)
		}
	}
	return decoders
}

func newDecoder(name string) func() (*models.Model, error) {
	return sync.OnceValues(func() (*models.Model, error) {
		data, err := files.ReadFile(name + ".lrm")
		if err != nil {
			return nil, err
		}
		return models.Decode(data)
	})
}

// List describes the built-in models.
func List() []BuiltIn { return slices.Clone(builtIn) }

// Names returns the names of the models in [List].
func Names() (names []string) {
	for _, b := range builtIn {
		names = append(names, b.Name)
	}
	return names
}

// Has reports whether [Open] takes a name for that of a built-in model, and not for a path.
func Has(name string) bool { return decoders[name] != nil }

// Find describes a model that is built in, or that is an exact copy of one, such as a saved file.
func Find(m *models.Model) (BuiltIn, bool) {
	name := m.Info().Name
	i := slices.IndexFunc(builtIn, func(b BuiltIn) bool { return b.Name == name })
	if i < 0 {
		return BuiltIn{}, false
	}
	if data, err := files.ReadFile(name + ".lrm"); err != nil || !bytes.Equal(data, m.Encode()) {
		return BuiltIn{}, false
	}
	return builtIn[i], true
}

// Open returns the built-in model of that name, or else the model in the file at that path.
func Open(name string) (*models.Model, error) {
	if Has(name) {
		return decoders[name]()
	}
	m, err := models.Load(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; make the model with `lrm train`, or name a built-in one: %s",
			err, strings.Join(Names(), ", "))
	}
	return m, err
}
