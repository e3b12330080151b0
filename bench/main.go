// Command bench runs lrm and its Python peers in turn on the same tables, one
// thread each, and prints their errors and the ratios of their times.
//
//	go run ./bench -inputs U,TI,Shear -rows 500,8000 train.csv test.csv
//
// The peers need scikit-learn and OpenTURNS.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/neural"
)

// A match sets some lrm options against a peer, if there is one.
type match struct {
	name    string
	options surrogate.Options
	peer    string
}

func named(method string) surrogate.Options {
	return surrogate.Options{Method: method, Folds: surrogate.NoFolds}
}

var matches = []match{
	{"quadratic", named(surrogate.Quadratic), "quadratic"},
	{"pce", named(surrogate.PCE), "pce"},
	{"kriging", named(surrogate.Kriging), "gp"},
	{"small-nets", surrogate.Options{Method: surrogate.Neural, Folds: surrogate.NoFolds, Neural: neural.Fitter{Hidden: []int{16, 16}, Members: 1, Shared: 1, Iterations: 400}}, "mlp"},
	{"neural", named(surrogate.Neural), "mlp"},
	{"auto", surrogate.Options{}, "boosting"},
}

// The peer's Gaussian process takes hours past this many rows.
const maxPeerGPRows = 1500

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	inputs := flags.String("inputs", "", "the input columns; the other numeric ones are the outputs (default: by their headers)")
	sizes := flags.String("rows", "500,8000", "train on so many leading rows")
	only := flags.String("only", "", "run only these of quadratic, pce, kriging, small-nets, neural, auto")
	python := flags.String("python", "python3", "the Python that has the peers, or none")
	if err := flags.Parse(args); err != nil || flags.NArg() != 2 {
		return errors.Join(err, errors.New("usage: bench [flags] TRAIN TEST"))
	}
	list := func(text string) []string { return strings.FieldsFunc(text, func(r rune) bool { return r == ',' }) }
	training, err := dataset.Load(dataset.Spec{Files: dataset.Files(flags.Arg(0)), Inputs: list(*inputs)})
	if err != nil {
		return err
	}
	info := models.Info{Inputs: training.Inputs, Outputs: training.Outputs}
	testing, err := dataset.LoadFor(info, dataset.Spec{Files: dataset.Files(flags.Arg(1))})
	if err != nil {
		return err
	}
	test := surrogate.Data{Info: info, X: testing.X(), Y: testing.Y()}

	table := output.New("Rows", "lrm", "NRMSE", "Fit [s]", "Batch [µs]", "Point [µs]", "Peer", "NRMSE", "Fit [s]", "Batch [µs]", "Point [µs]", "Fit ×", "Batch ×", "Point ×")
	for c := range table.Columns {
		table.Columns[c].Verb = "%.2f"
	}
	for _, size := range list(*sizes) {
		rows, err := strconv.Atoi(size)
		if err != nil || rows < 1 {
			return fmt.Errorf("-rows: %q is no number of rows", size)
		}
		rows = min(rows, training.Rows())
		data := surrogate.Data{Info: info, X: training.X()[:rows*len(info.Inputs)], Y: training.Y()[:rows*len(info.Outputs)]}
		peers := map[string]measurement{}
		for _, m := range matches {
			if *only != "" && !slices.Contains(list(*only), m.name) {
				continue
			}
			fmt.Fprintf(stderr, "%d rows: %s\n", rows, m.name)
			cores := 1
			if m.name == surrogate.Auto {
				cores = min(2, runtime.NumCPU())
			}
			ours, err := measure(ctx, data, test, m.options, cores)
			if err != nil {
				return err
			}
			cells := append([]any{rows, m.name}, ours.cells(test)...)
			if *python != "none" && (m.peer != "gp" || rows <= maxPeerGPRows) {
				if _, done := peers[m.peer]; !done {
					if peers[m.peer], err = measurePeer(ctx, *python, m.peer, data, test); err != nil {
						return err
					}
				}
				theirs := peers[m.peer]
				cells = slices.Concat(cells, []any{m.peer}, theirs.cells(test), []any{theirs.Fit / ours.Fit, theirs.Batch / ours.Batch, theirs.Single / ours.Single})
			}
			table.Add(cells...)
		}
	}
	if err := output.Write(stdout, output.Text, table); err != nil {
		return err
	}
	_, err = fmt.Fprintln(stdout, "\nTimes are for all outputs. auto fits on two cores, with cross-validation; all else runs on one thread, without.")
	return err
}
