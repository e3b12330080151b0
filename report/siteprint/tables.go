package siteprint

import (
	"io"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// Write prints a result in any format. JSON holds all of it, a workbook has a
// sheet for each subject, and CSV has a row for each turbine and sensor.
// turbine names the one whose sensors the text shows.
func Write(w io.Writer, format output.Format, r *site.Result, turbine string) error {
	switch format {
	case output.Text:
		return text(w, r, turbine)
	case output.JSON:
		return output.WriteJSON(w, r)
	case output.XLSX:
		sheets := []*output.Table{summary(r), turbines(r), sensors(r), means(r), checks(r), supports(r), outside(r)}
		return output.Write(w, format, slices.DeleteFunc(sheets, func(t *output.Table) bool { return len(t.Rows) == 0 })...)
	}
	return output.Write(w, format, sensors(r))
}

func summary(r *site.Result) *output.Table {
	t := output.Named("Summary", "item", "text")
	add := func(item string, lines ...string) {
		for _, line := range lines {
			t.Add(item, line)
		}
	}
	add("site", r.Name)
	var caveats []string
	if v := r.Verdict; v != nil {
		add("verdict", v.Summary)
		add("caveat", v.Caveats...)
		caveats = v.Caveats
	}
	t.Add("years", r.Years)
	t.Add("n_eq", r.NEq)
	add("notice", Notices(r)...)
	add("warning", Besides(r.Warnings, caveats)...)
	add("assumption", r.Assumptions...)
	return t
}

// Besides returns the warnings that are not among the caveats.
func Besides(warnings, caveats []string) []string {
	return slices.DeleteFunc(slices.Clone(warnings), func(warning string) bool { return slices.Contains(caveats, warning) })
}

// known leaves a cell empty where zero stands for unknown.
func known(v float64) any {
	if v == 0 {
		return nil
	}
	return v
}

func turbines(r *site.Result) *output.Table {
	table := output.Named("Turbines", "turbine", "type", "model", "x [m]", "y [m]", "nearest", "spacing [D]", "mean_speed [m/s]", "operating_share",
		"gross_energy_without_wake_losses [MWh/year]", "design_class", "suitable", "load_index", "governing_sensor", "life_years")
	for _, t := range r.Turbines {
		row := []any{t.Name, t.Type, t.Model, t.X, t.Y, t.Nearest, known(t.Spacing), t.MeanSpeed, t.Operating, known(t.GrossEnergy)}
		if t.Suitability != nil {
			row = append(row, t.DesignClass, t.Suitable, t.LoadIndex, t.Governing, t.Life)
		}
		table.Add(row...)
	}
	return table.WithoutEmptyColumns(1)
}

func bounds(i *site.Interval) []any {
	if i == nil {
		return []any{nil, nil}
	}
	return []any{i.Low, i.High}
}

func sensors(r *site.Result) *output.Table {
	table := output.Named("Sensors", "turbine", "sensor", "unit", "wohler", "del", "del_low", "del_high",
		"design_del", "load_index", "load_index_low", "load_index_high", "life_years", "wake_increase", "outside_share",
		"stress_range_mpa", "miner_damage", "section_life_years", "records_del", "records_lifetime_del", "records_life_consumed")
	for _, t := range r.Turbines {
		for i, s := range t.Sensors {
			index, section, records := make([]any, 5), make([]any, 3), make([]any, 3)
			if s.Index != nil {
				index = slices.Concat([]any{s.DesignDEL, s.LoadIndex}, bounds(s.IndexInterval), []any{s.Life})
			}
			if f := s.Fatigue; f != nil {
				section = []any{f.Stress, f.Damage, f.Life}
			}
			if t.Records != nil {
				sum := t.Records.Sensors[i]
				records = []any{sum.DEL, sum.LifetimeDEL, known(sum.Consumed)}
			}
			table.Add(slices.Concat([]any{t.Name, s.Name, s.Unit, s.Wohler, s.DEL}, bounds(s.DELInterval), index, []any{s.WakeIncrease, s.Outside}, section, records)...)
		}
	}
	return table.WithoutEmptyColumns(5)
}

func means(r *site.Result) *output.Table {
	table := output.Named("Means", "turbine", "output", "unit", "mean")
	for _, t := range r.Turbines {
		for _, mean := range t.Means {
			table.Add(t.Name, mean.Name, mean.Unit, mean.Value)
		}
	}
	return table
}

func checks(r *site.Result) *output.Table {
	table := output.Named("Checks", "turbine", "check", "passed", "value", "limit", "detail")
	for _, t := range r.Turbines {
		for _, c := range t.Checks {
			table.Add(t.Name, c.Name, c.Passed, c.Value, c.Limit, c.Detail)
		}
	}
	return table
}

func outside(r *site.Result) *output.Table {
	table := output.Named("Outside domain", "turbine", "input", "time_share", "damage_share", "sensor")
	for _, t := range r.Turbines {
		for _, e := range t.Outside {
			table.Add(t.Name, e.Input, e.Time, e.Damage, e.Sensor)
		}
	}
	return table
}
