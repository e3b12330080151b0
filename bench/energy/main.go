// Command energy evaluates the net energy of a site a number of times, and prints the last result as JSON.
// pywake.py runs it, and measures its processor time.
package main

import (
	"encoding/json"
	"flag"
	"log"
	"os"

	"github.com/load-response/lrm/site"
)

func main() {
	calls := flag.Int("calls", 1, "the number of evaluations")
	withGradient := flag.Bool("gradient", false, "also evaluate the gradient")
	flag.Parse()
	if err := run(flag.Arg(0), *calls, *withGradient); err != nil {
		log.Fatal(err)
	}
}

func run(path string, calls int, withGradient bool) error {
	s, err := site.Load(path)
	if err != nil {
		return err
	}
	e, err := site.NewEnergyEvaluator(s)
	if err != nil {
		return err
	}
	xy := e.Layout()
	var result struct{ Energy, Gradient []float64 }
	result.Energy = make([]float64, len(xy)/2)
	if withGradient {
		result.Gradient = make([]float64, len(xy))
	}
	for range calls {
		if _, err := e.Energy(result.Energy, result.Gradient, xy); err != nil {
			return err
		}
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}
