// Package reference holds the built-in models.
package reference

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"github.com/load-response/lrm/models"
)

//go:generate go run ../../cmd/lrm train ../../examples/iea15mw/train.yaml -o iea15mw.lrm

//go:embed iea15mw.lrm
var iea15mwFile []byte

var iea15mw = sync.OnceValues(func() (*models.Model, error) { return models.Decode(iea15mwFile) })

// Open returns the built-in model "iea15mw", or else the model in the file at that path.
func Open(name string) (*models.Model, error) {
	if name == "iea15mw" {
		return iea15mw()
	}
	m, err := models.Load(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; make the model with `lrm train`, or name the built-in one, iea15mw", err)
	}
	return m, err
}
