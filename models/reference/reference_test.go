package reference_test

import (
	"crypto/sha256"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/models/reference"
)

func TestEachBuiltInModelComesFromItsShippedCatalogueAlone(t *testing.T) {
	for _, name := range reference.Names() {
		m, err := reference.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		catalogue, err := os.ReadFile("../../examples/" + name + "/catalogue.csv")
		if err != nil {
			t.Fatal(err)
		}
		info := m.Info()
		sources := info.Provenance.Sources
		if len(sources) != 1 || sources[0].SHA256 != fmt.Sprintf("%x", sha256.Sum256(catalogue)) {
			t.Errorf("%s was trained on %v: run go generate ./models/reference", name, sources)
		}
		if info.Name != name || info.Notice == "" || info.Convention.Turbulence == "" {
			t.Errorf("%s must state its name, its limits and its kind of turbulence", name)
		}
	}
}

func TestTheIdlingModelComesFromItsShippedCatalogueAlone(t *testing.T) {
	m, err := reference.Open("iea15mw-monopile-idling")
	catalogue, errRead := os.ReadFile("../../examples/iea15mw-monopile/idling.csv")
	if err != nil || errRead != nil {
		t.Fatal(err, errRead)
	}
	sources := m.Info().Provenance.Sources
	if len(sources) != 1 || sources[0].SHA256 != fmt.Sprintf("%x", sha256.Sum256(catalogue)) {
		t.Errorf("it was trained on %v: run go generate ./models/reference", sources)
	}
}

func TestAMissingFileNamesTheBuiltInModel(t *testing.T) {
	if _, err := reference.Open("iea15"); err == nil || !strings.Contains(err.Error(), "iea15mw") {
		t.Errorf("got %v", err)
	}
}

func ExampleOpen() {
	m, err := reference.Open("iea15mw")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Info().Turbine.Name, "has", len(m.Inputs()), "inputs and", len(m.Outputs()), "outputs")
	// Output: IEA 15 MW has 8 inputs and 20 outputs
}
