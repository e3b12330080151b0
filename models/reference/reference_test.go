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

func TestTheBuiltInModelComesFromTheShippedCatalogueAlone(t *testing.T) {
	m, err := reference.Open("iea15mw")
	if err != nil {
		t.Fatal(err)
	}
	catalogue, err := os.ReadFile("../../examples/iea15mw/catalogue.csv")
	if err != nil {
		t.Fatal(err)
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
