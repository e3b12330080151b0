// Package lifetime computes lifetime DELs, damage and time to failure directly from time series, without a surrogate
// model. It adds up production, idling and discrete events, weighted by a Weibull distribution of the wind.
package lifetime

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/internal/yamlfile"
)

// A Spec describes an analysis, as a fatigue file does.
type Spec struct {
	Loads []ingest.Load `yaml:"channels"`
	// Production and Idling are files, or patterns with wildcards.
	Production []string `yaml:"production"`
	Idling     []string `yaml:"idling"`
	Events     []Event  `yaml:"events"`
	// Design names tables that give the wind speed of the production and idling runs, and perhaps their probability.
	Design   []string `yaml:"design"`
	Lifetime Life     `yaml:"lifetime"`
	Wind     Wind     `yaml:"wind"`
	Turbine  Turbine  `yaml:"turbine"`
	// LeaveOutDamaged continues without truncated and diverged runs, which are otherwise an error.
	LeaveOutDamaged bool `yaml:"leave_out_damaged"`
	ingest.Settings `yaml:",inline"`
}

// Life is the period that is added up.
type Life struct {
	Years float64 `yaml:"years"` // 0 means 20
	NEq   float64 `yaml:"n_eq"`  // 0 means 1e7
	// Availability is the share of the time between cut-in and cut-out in which
	// the turbine produces; nil means 1. It idles in the rest.
	Availability *float64 `yaml:"availability"`
}

// Wind is the climate. Without a Weibull distribution there are short-term results only.
type Wind struct {
	Weibull *Weibull `yaml:"weibull"`
	// BinWidth, in m/s, fixes bins that start at cut-in. If it is 0, each
	// simulated speed represents the speeds that are nearer to it than to another.
	BinWidth float64 `yaml:"bin_width"`
}

// Weibull is a distribution of the wind speed with scale A in m/s and shape K.
type Weibull struct {
	A float64 `yaml:"a"`
	K float64 `yaml:"k"`
}

// Turbine bounds the wind speeds of production, in m/s. Zero means no bound.
type Turbine struct {
	CutIn  float64 `yaml:"cut_in"`
	CutOut float64 `yaml:"cut_out"`
}

func (t Turbine) cutOut() float64 { return cmp.Or(t.CutOut, math.Inf(1)) }

// excludes reports whether a run's wind speed lies below cut-in or above cut-out.
func (t Turbine) excludes(speed float64) bool {
	return speed < t.CutIn-edgeSlack || speed > t.cutOut()+edgeSlack
}

// An Event is a discrete event, such as a shutdown. It happens Count times in the lifetime,
// or PerYear times a year. Each of its files is one seed of one occurrence.
type Event struct {
	Name    string   `yaml:"name"`
	Files   []string `yaml:"files"`
	Count   float64  `yaml:"count"`
	PerYear float64  `yaml:"per_year"`
	// Skip is the transient of these files in seconds. The skip of the other runs does not
	// apply, since it might hide the event.
	Skip float64 `yaml:"skip"`
}

// ReadSpec reads a fatigue file. Paths in it are relative to it.
func ReadSpec(path string) (*Spec, error) {
	var s Spec
	if err := yamlfile.Read(path, &s); err != nil {
		return nil, err
	}
	if err := s.Check(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	lists := [][]string{s.Production, s.Idling, s.Design}
	for _, event := range s.Events {
		lists = append(lists, event.Files)
	}
	for _, list := range lists {
		for i := range list {
			list[i] = safefile.Beside(path, list[i])
		}
	}
	return &s, nil
}

// Check returns an error if the spec cannot be right, whatever the files hold.
func (s *Spec) Check() error {
	if err := (&ingest.Spec{Loads: s.Loads, Damage: true, Settings: s.Settings}).Check(); err != nil {
		return err
	}
	for _, value := range []float64{
		s.Lifetime.Years, s.Lifetime.NEq, s.Wind.BinWidth, s.Turbine.CutIn, s.Turbine.CutOut,
	} {
		if !(value >= 0) || math.IsInf(value, 0) {
			return fmt.Errorf("years, n_eq, bin_width, cut_in and cut_out cannot be %g", value)
		}
	}
	const maxWeibull = 100 // far above any real scale in m/s, or shape
	w := s.Wind.Weibull
	available := s.Lifetime.Availability
	wantsLifetime := s.Idling != nil || s.Events != nil || s.Lifetime != Life{} || s.Wind != Wind{} ||
		s.Turbine != Turbine{}
	switch {
	case len(s.Production) == 0:
		return errors.New("name the files of the production runs")
	case w == nil && wantsLifetime:
		return errors.New("a lifetime needs the Weibull distribution of the wind")
	case w != nil && !(w.A > 0 && w.A < maxWeibull && w.K > 0 && w.K < maxWeibull):
		return fmt.Errorf("a Weibull distribution has a scale a in m/s and a shape k, such as 10 and 2, not %g and %g",
			w.A, w.K)
	case w != nil && wind.Weibull(*w).LooksSwapped():
		return fmt.Errorf("no wind has the Weibull scale %g m/s and the shape %g, so they look swapped: "+
			"give the scale a first, and then the shape k", w.A, w.K)
	case available != nil && !(*available >= 0 && *available <= 1):
		return fmt.Errorf("availability is a fraction, such as 0.97, not %g", *available)
	case s.Turbine.CutIn >= s.Turbine.cutOut():
		return errors.New("cut-in must lie below cut-out")
	case (s.Idling != nil || s.Wind.BinWidth > 0) && (s.Turbine.CutIn == 0 || s.Turbine.CutOut == 0):
		return errors.New("idling runs and a bin width need the turbine's cut-in and cut-out speeds")
	}
	for i, event := range s.Events {
		if len(event.Files) == 0 || (event.Count > 0) == (event.PerYear > 0) || event.Count < 0 || event.PerYear < 0 {
			return fmt.Errorf("event %d needs files, and either count or per_year", i+1)
		}
	}
	return nil
}

func (s *Spec) availability() float64 {
	if s.Lifetime.Availability == nil {
		return 1
	}
	return *s.Lifetime.Availability
}
