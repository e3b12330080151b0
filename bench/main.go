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

// A pairing is a set of lrm options, with the peer that it is compared to.
type pairing struct {
	name    string
	options surrogate.Options
	peer    string
}

func named(method string) surrogate.Options {
	return surrogate.Options{Method: method, Folds: surrogate.NoFolds}
}

// smallNets are like the peer's: one net of 16 x 16 for each output.
var smallNets = surrogate.Options{
	Method: surrogate.Neural,
	Folds:  surrogate.NoFolds,
	Neural: neural.Fitter{Hidden: []int{16, 16}, Members: 1, Shared: 1, Iterations: 400},
}

var pairings = []pairing{
	{"quadratic", named(surrogate.Quadratic), "quadratic"},
	{"pce", named(surrogate.PCE), "pce"},
	{"kriging", named(surrogate.Kriging), "gp"},
	{"small-nets", smallNets, "mlp"},
	{"neural", named(surrogate.Neural), "mlp"},
	{"auto", surrogate.Options{}, "boosting"},
}

// The peer's Gaussian process takes hours past this many rows.
const maxPeerGPRows = 1500

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	inputs := flags.String("inputs", "",
		"the input columns; the other numeric ones are the outputs (default: by their headers)")
	sizes := flags.String("rows", "500,8000", "train on these numbers of leading rows")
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

	table := output.New("Rows", "lrm", "NRMSE", "Fit [s]", "Batch [µs]", "Point [µs]",
		"Peer", "NRMSE", "Fit [s]", "Batch [µs]", "Point [µs]", "Fit ×", "Batch ×", "Point ×")
	for c := range table.Columns {
		table.Columns[c].Verb = "%.2f"
	}
	for _, size := range list(*sizes) {
		rows, err := strconv.Atoi(size)
		if err != nil || rows < 1 {
			return fmt.Errorf("-rows: %q is not a number of rows", size)
		}
		rows = min(rows, training.Rows())
		data := surrogate.Data{
			Info: info,
			X:    training.X()[:rows*len(info.Inputs)],
			Y:    training.Y()[:rows*len(info.Outputs)],
		}
		if err := addRows(ctx, table, data, test, list(*only), *python, stderr); err != nil {
			return err
		}
	}
	if err := output.Write(stdout, output.Text, table); err != nil {
		return err
	}
	_, err = fmt.Fprintln(stdout, "\nTimes are for all outputs. "+
		"auto fits on two cores, with cross-validation; all else runs on one thread, without.")
	return err
}

// addRows measures the pairings on one training set, or only the named ones, and adds a row for each.
func addRows(
	ctx context.Context, table *output.Table, data, test surrogate.Data, only []string, python string, log io.Writer,
) error {
	rows := len(data.X) / len(data.Info.Inputs)
	peers := map[string]measurement{}
	for _, p := range pairings {
		if len(only) > 0 && !slices.Contains(only, p.name) {
			continue
		}
		fmt.Fprintf(log, "%d rows: %s\n", rows, p.name)
		cores := 1
		if p.name == surrogate.Auto {
			cores = min(2, runtime.NumCPU())
		}
		ours, err := measure(ctx, data, test, p.options, cores)
		if err != nil {
			return err
		}
		cells := append([]any{rows, p.name}, ours.cells(test)...)
		if python == "none" || p.peer == "gp" && rows > maxPeerGPRows {
			table.Add(cells...)
			continue
		}
		theirs, measured := peers[p.peer]
		if !measured {
			if theirs, err = measurePeer(ctx, python, p.peer, data, test); err != nil {
				return err
			}
			peers[p.peer] = theirs
		}
		ratios := []any{theirs.Fit / ours.Fit, theirs.Batch / ours.Batch, theirs.Single / ours.Single}
		table.Add(slices.Concat(cells, []any{p.peer}, theirs.cells(test), ratios)...)
	}
	return nil
}
