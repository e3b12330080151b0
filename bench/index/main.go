// Command index measures the errors of lifetime DELs and load indices against the number of runs.
//
//	python3 bench/index/truth.py ../shared CASES
//	go run ./bench/index -rows 32,128 CASES dtu10mw wake
//
// docs/methods/few-runs.md explains the columns.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"time"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/surrogate"
)

// settings are the command's flags.
type settings struct {
	rows, method, sensor string
	draws                int
	realised, alone      bool
	prior                *models.Model
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "index:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var s settings
	flags := flag.NewFlagSet("index", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.StringVar(&s.rows, "rows", "16,32,64,128,256,512", "train on these numbers of rows")
	flags.IntVar(&s.draws, "draws", 16, "the number of draws of each size")
	flags.StringVar(&s.method, "method", surrogate.Auto, "the method")
	flags.StringVar(&s.sensor, "sensor", "", "count only the sensors whose names start like this")
	flags.BoolVar(&s.realised, "realised", false, "use the statistic of the realised wind, where there is one")
	flags.BoolVar(&s.alone, "alone", false, "score the prior alone, without training")
	flags.Func("prior", "start from this built-in model or model file", func(name string) (err error) {
		s.prior, err = reference.Open(name)
		return err
	})
	if err := flags.Parse(args); err != nil || flags.NArg() < 2 || s.alone && s.prior == nil {
		return errors.Join(err, errors.New("usage: index [-prior MODEL [-alone]] [flags] CASES NAME [NAME]"))
	}
	table := output.New("Catalogue", "Rows", "Index", "Above 1", "Covered", "±", "Truth",
		"DEL", "Signed", "Covered", "±", "Truth", "Direct", "Signed", "Time [s]")
	for c := range table.Columns {
		table.Columns[c].Verb = "%.2f"
	}
	for _, name := range flags.Args()[1:] {
		c, err := readCase(flags.Arg(0), name)
		if err != nil {
			return err
		}
		for size := range strings.SplitSeq(s.rows, ",") {
			rows, err := strconv.Atoi(size)
			if err != nil || rows < 1 {
				return fmt.Errorf("-rows: %q is not a number of rows", size)
			}
			fmt.Fprintf(stderr, "%s, %d rows\n", name, rows)
			total, err := s.measure(ctx, c, rows)
			if err != nil {
				return fmt.Errorf("%s, %d rows: %w", name, rows, err)
			}
			if total.index.count > 0 {
				table.Add(append([]any{name, rows}, total.cells()...)...)
			}
		}
	}
	return output.Write(stdout, output.Text, table)
}

// measure trains on each draw of one size.
func (s settings) measure(ctx context.Context, c *benchCase, rows int) (total score, err error) {
	counts := func(o int) bool { return strings.HasPrefix(c.Info.Outputs[o].Name, s.sensor) }
	for number := range s.draws {
		data, truth, ok := c.draw(number, rows, s.realised)
		if !ok {
			break
		}
		if s.alone {
			if err := total.addPrior(s.prior, c, truth, counts); err != nil {
				return total, err
			}
			continue
		}
		start := time.Now()
		options := surrogate.Options{Method: s.method, Seed: uint64(number), Prior: s.prior}
		result, err := surrogate.Train(ctx, data, options)
		if err != nil {
			return total, err
		}
		total.seconds += time.Since(start).Seconds() / float64(s.draws)
		if err := total.add(result.Model, c, truth, counts); err != nil {
			return total, err
		}
	}
	return total, nil
}

func (s *score) cells() []any {
	i, d := &s.index, &s.del
	return []any{
		i.percent(i.size), s.harsh.percent(s.harsh.signed), i.percent(i.covered), i.percent(i.width),
		i.percent(i.truthSize),
		d.percent(d.size), d.percent(d.signed), d.percent(d.covered), d.percent(d.width), d.percent(d.truthSize),
		s.direct.percent(s.direct.size), s.direct.percent(s.direct.signed), s.seconds,
	}
}
