package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"

	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// readSiteWind comes after the turbines and the layout, and reads the last of the files in other formats.
func (r *reader) readSiteWind(file *File) error {
	given := cmp.Or(file.Wind, &SiteWind{})
	if given.Given() {
		described, err := r.wind(given.Wind)
		if err != nil {
			return err
		}
		if err := r.takeWind(described); err != nil {
			return err
		}
	}
	for _, use := range r.uses {
		if use.Resource != nil {
			r.takeNotes(use.Plant) // giving the turbines their climates may have added some
		}
	}
	r.listUnused()
	if given.V50 > 0 {
		setV50(r.spec, float64(given.V50))
	}
	return nil
}

// takeWind gives the site's wind to the turbines that have none of their own.
// If the site has no layout yet, it also takes the layout of the wind's file.
func (r *reader) takeWind(described *plant.Plant) error {
	s := r.spec
	if len(s.Turbines) == 0 {
		use := r.useOf(described)
		if described.Resource != nil && len(described.Turbines) == 0 {
			return needsLayout(use.path, described.Resource)
		}
		r.takeLayout(described)
		if use.layout = true; described.Resource == nil || len(described.Types) > 0 || s.Geographic {
			return nil
		}
		// The file has no hub heights, so its points are asked again for those of the site.
		for i := range s.Turbines {
			s.Turbines[i].Climate = nil
		}
	}
	s.Climate = described.Climate
	for i := range s.Turbines {
		t := &s.Turbines[i]
		// A turbine's own Weibull distribution takes the rose of its place, as it would take the site's.
		if t.Climate != nil && (described.Resource == nil || len(t.Climate.Sectors) > 1) {
			continue
		}
		own, err := r.climateFor(i, described)
		switch {
		case err != nil && t.Climate != nil:
			addOnce(&s.Caveats, "a turbine with its own Weibull distribution stands outside the site's resource, "+
				"and so has no wind rose: give it sectors")
		case err != nil:
			return turbineError(t.Name, i, err)
		case t.Climate != nil:
			var log notes.Log
			t.Climate = farm.CompleteClimate(t.Climate, own, &log)
			addOnce(&s.Notes, log.Assumptions...)
		case own != s.Climate:
			t.Climate = own
		}
	}
	return nil
}

// ownClimate returns the climate that is written under one turbine of a list.
func (r *reader) ownClimate(index int, w Wind) (*plant.Climate, error) {
	described, err := r.wind(w)
	if err != nil {
		return nil, err
	}
	own, err := r.climateFor(index, described)
	if use := r.useOf(described); described.Resource == nil {
		use.climates = append(use.climates, own)
	}
	if err == nil && w.V50 > 0 {
		own = new(*own) // other turbines may share the file's
		own.V50 = float64(w.V50)
	}
	return own, err
}

// climateFor returns the climate that a file has for a turbine's place or for its name, or else its general one.
func (r *reader) climateFor(index int, described *plant.Plant) (*plant.Climate, error) {
	turbine := r.spec.Turbines[index]
	if described.Resource != nil {
		turbine.Name = cmp.Or(turbine.Name, layout.DefaultName(index))
		return r.climateAt(turbine, described)
	}
	for _, t := range described.Turbines {
		if t.Name == turbine.Name && t.Climate != nil {
			return t.Climate, nil
		}
	}
	if described.Climate == nil {
		return nil, errors.New("the wind file has no climate for it: name the turbine as the file does, " +
			"or choose one of the file's with wind: {location: ...}")
	}
	return described.Climate, nil
}

// wind returns a climate that is written in place, or everything in the file that it names.
func (r *reader) wind(w Wind) (*plant.Plant, error) {
	if w.File == "" && w.Given() && w.Mast.MeasurementHeight != 0 {
		return r.windAtHeight(w)
	}
	hasFile, hasWeibull, hasSectors := w.File != "", w.Weibull != nil, w.Sectors != nil
	switch {
	case !hasFile && !reflect.ValueOf(w.Options).IsZero():
		return nil, errors.New("wind: keys such as height and location say how to read a file, but there is no file; " +
			"for the hub height use turbine: {hub_height: ...}")
	case w.ConstantSpeed != 0:
		constant, err := constantWind(w)
		return &plant.Plant{Climate: constant}, err
	case hasFile && !hasWeibull && !hasSectors:
		return r.readWindFile(w)
	case hasWeibull && !hasFile && !hasSectors:
		return &plant.Plant{Climate: w.Weibull.climate()}, nil
	case hasSectors && !hasFile && !hasWeibull:
		rose, err := r.rose(w.Sectors)
		return &plant.Plant{Climate: &plant.Climate{Sectors: rose}}, err
	}
	return nil, errors.New("wind takes exactly one of weibull, sectors and file")
}

// climate returns the climate that has this distribution in all directions.
func (w Weibull) climate() *plant.Climate {
	return &plant.Climate{Sectors: []plant.Sector{{Frequency: 1, A: w.A, K: w.K}}}
}

func (r *reader) rose(given []Sector) (sectors []plant.Sector, err error) {
	for i, s := range given {
		if s.Direction == nil || s.Frequency == nil {
			return nil, fmt.Errorf("wind: sector %d is empty or incomplete: "+
				"it needs direction, frequency, a and k", i+1)
		}
		sectors = append(sectors, plant.Sector{Direction: *s.Direction, Frequency: *s.Frequency, A: s.A, K: s.K})
	}
	if len(given) == 1 {
		r.spec.Warnings = append(r.spec.Warnings, "a rose of one sector applies to all directions alike: "+
			"for wind from one side, add the sectors beside it with frequency 0")
	}
	return sectors, nil
}
