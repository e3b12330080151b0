package ingest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
)

// divergedAbove is a magnitude that no real load reaches in any unit. A diverging run passes it within a few steps.
const divergedAbove = 1e15

// gapSteps is the pause between two samples, in mean steps, that counts as a gap in the record.
const gapSteps = 10

// measured is what a row keeps of its record besides the results.
type measured struct {
	start, end float64 // before the skip
	// gap is the longest time between samples, if that counts as a gap, and otherwise 0.
	gap float64
	// warnings are those of the file's reader.
	warnings []string
	wind     windStats
	// peaks holds the largest magnitude of each load.
	peaks    []float64
	realised realised
	// remarks say what the checks found.
	remarks []string
	stopped bool
}

// measurer reads runs. Once it has its outputs, it is safe for concurrent use.
type measurer struct {
	spec      *Spec
	guessWind bool
	// withConditions also reads the channels that show the wind and the waves, for the checks.
	withConditions bool
	// names are the channels of the loads, then the means, then the extremes.
	names   []string
	units   []string
	outputs []Output
}

func newMeasurer(spec *Spec, guessWind bool) *measurer {
	m := &measurer{spec: spec, guessWind: guessWind}
	for _, load := range spec.Loads {
		m.names = append(m.names, load.channels()...)
	}
	m.names = slices.Concat(m.names, spec.Means, spec.Extremes)
	return m
}

// measure fills a row from its file. The first file that can be read defines the outputs' names and units.
func (m *measurer) measure(row *Row) error {
	var found []signal
	record, err := m.spec.Reader().Chosen(row.Path, func(available []series.Channel) []string {
		var more []string
		found, more = findSignals(available, m.withConditions)
		return slices.Concat(m.names, m.windChannels(available), more)
	})
	if err != nil {
		return err
	}
	if err := m.summarise(row, record, found); err != nil {
		return fmt.Errorf("%s: %w", row.Path, err)
	}
	return nil
}

// summarise checks a record and computes its results. The record has the channels of names, then those of the
// wind, if any, and then those of the signals that were found.
func (m *measurer) summarise(row *Row, record *series.Record, found []signal) error {
	channels := record.Channels[:len(m.names)]
	if m.outputs == nil {
		if err := m.defineOutputs(channels); err != nil {
			return err
		}
	}
	if err := m.trim(row, record); err != nil {
		return err
	}
	for _, channel := range channels {
		if err := checkValues(channel, record.Time); err != nil {
			return err
		}
	}
	firstSignal := len(record.Channels) - len(found)
	row.realised = measureSignals(found, record.Channels[firstSignal:], row.Length)
	if firstSignal > len(channels) {
		var err error
		row.wind, err = m.measureWind(record.Channels[len(channels):firstSignal], record.Time)
		if err != nil && !m.guessWind {
			return err
		}
	}
	for i, channel := range channels {
		factor, err := features.Convert(channel.Unit, m.units[i])
		if err != nil {
			return fmt.Errorf("%s: cannot convert %s to the catalogue's %s: state its unit in each file, "+
				"or ingest them separately",
				channel.Name, describeUnit(channel.Unit), describeUnit(m.units[i]))
		}
		if factor != 1 {
			// Two names may share one channel's storage.
			channels[i].Values = floats.ScaleTo(make([]float64, len(channel.Values)), factor, channel.Values)
		}
	}
	return m.compute(row, channels)
}

func describeUnit(unit string) string {
	if unit == "" {
		return "values without a unit"
	}
	return "[" + unit + "]"
}

// trim checks that the run is complete, and drops its transient.
func (m *measurer) trim(row *Row, record *series.Record) error {
	row.warnings = record.Warnings
	row.start = record.Start
	row.end = record.End()
	// A solver may stop one step short, and its times are rounded.
	const missingSteps, timeRounding = 1.5, 1e-6
	slack := missingSteps*record.Step() + timeRounding*row.Duration
	if row.Duration > 0 && row.end < row.Duration-slack {
		return series.Damagedf("truncated: it ends at %.6g s of %.6g s", row.end, row.Duration)
	}
	length := record.Duration()
	record.Skip(m.spec.Skip)
	row.Length = record.Duration()
	if len(record.Time) < 2 || row.Length <= 0 {
		return series.Damagedf("too short: it lasts %.6g s, and the first %g s are skipped", length, m.spec.Skip)
	}
	usual := record.Step()
	for i := 1; i < len(record.Time); i++ {
		if step := record.Time[i] - record.Time[i-1]; step > gapSteps*usual {
			row.gap = max(row.gap, step)
		}
	}
	return nil
}

func checkValues(channel series.Channel, times []float64) error {
	if strings.EqualFold(channel.Unit, "INVALID") {
		return fmt.Errorf("OpenFAST marks %s as invalid for this model, and wrote zeros for it", channel.Name)
	}
	for i, v := range channel.Values {
		if !(math.Abs(v) < divergedAbove) {
			return series.Damagedf("diverged: %s is %.3g at %.6g s", channel.Name, v, times[i])
		}
	}
	return nil
}

func (m *measurer) compute(row *Row, channels []series.Channel) error {
	var (
		cycles fatigue.Cycles
		signal []float64
	)
	row.Results = make([]float64, len(m.outputs))
	row.peaks = make([]float64, len(m.outputs))
	for o, out := range m.outputs {
		values := channels[out.channel].Values
		switch out.Statistic {
		case Mean:
			row.Results[o] = stat.Mean(values, nil)
		case Max:
			row.Results[o] = floats.Max(values)
		case Min:
			row.Results[o] = floats.Min(values)
		case Damage:
			// The output before it is the DEL of the same load, which has counted the cycles.
			row.Results[o] = cycles.Damage(*out.curve, out.scale)
		case DEL:
			load := &m.spec.Loads[out.Load]
			if load.Rose != nil {
				signal = fatigue.Project(signal, values, channels[out.channel+1].Values, out.Angle)
				values = signal
			}
			var err error
			if cycles, err = m.count(cycles, values, load); err != nil {
				return fmt.Errorf("%s: %w", out.Name, err)
			}
			row.Results[o] = cycles.DEL(load.Wohler, row.Length*m.spec.frequency())
			row.peaks[o] = floats.Norm(values, math.Inf(1))
		}
	}
	return nil
}

func (m *measurer) count(dst fatigue.Cycles, signal []float64, load *Load) (fatigue.Cycles, error) {
	cycles, err := fatigue.Rainflow(dst, signal)
	if err != nil {
		return nil, err
	}
	if m.spec.HalfCycle != nil {
		cycles.WeighHalves(*m.spec.HalfCycle)
	}
	if load.Goodman {
		err = cycles.Goodman(load.Ultimate, load.FixedMean)
	}
	return cycles, err
}
