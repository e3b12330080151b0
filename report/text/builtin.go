package text

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/report/internal/content"
)

// A builtIn is a built-in model as JSON has it.
type builtIn struct {
	Name        string                 `json:"name"`
	Turbine     models.Turbine         `json:"turbine"`
	DesignClass string                 `json:"design_class"`
	Offshore    bool                   `json:"offshore"`
	Turbulence  models.TurbulenceBasis `json:"turbulence"`
	Inputs      []string               `json:"inputs"`
	Outputs     []string               `json:"outputs"`
	Idling      string                 `json:"idling_model,omitempty"`
	Validations []validation           `json:"validation"`
	Scope       string                 `json:"scope"`
	Limits      string                 `json:"limits"`

	model *models.Model
}

type validation struct {
	reference.Validation
	Mean float64 `json:"mean_error"`
}

// BuiltInModels lists the built-in models, each with its turbine, inputs, validation and limits. CSV has a row for
// each. Given a name, it describes only that model, and CSV then has a row for each sensor of its validation.
func BuiltInModels(w io.Writer, format Format, name string) error {
	var all []builtIn
	for _, b := range reference.List() {
		if name != "" && name != b.Name && name != b.Idling {
			continue
		}
		described, err := describeBuiltIn(b)
		if err != nil {
			return err
		}
		all = append(all, described)
	}
	switch {
	case all == nil:
		return fmt.Errorf("there is no built-in model %q: %s", name, suggest.Hint(name, "models", reference.Names()))
	case format == JSON:
		return output.WriteJSON(w, all)
	case format == XLSX:
		return output.Write(w, format, builtInSheet(all), validationSheet(all))
	case format == Terminal && name == "":
		return writeProse(w, builtInList(all))
	case format == Terminal:
		return writeProse(w, builtInDetail(all[0]))
	case name == "":
		return output.Write(w, format, builtInSheet(all))
	}
	return output.Write(w, format, validationSheet(all))
}

func describeBuiltIn(b reference.BuiltIn) (builtIn, error) {
	model, err := reference.Open(b.Name)
	if err != nil {
		return builtIn{}, err
	}
	info := model.Info()
	described := builtIn{
		Name:        b.Name,
		Turbine:     info.Turbine,
		DesignClass: info.Design.Class,
		Offshore:    info.Design.Offshore,
		Turbulence:  info.Convention.Turbulence,
		Idling:      b.Idling,
		Scope:       b.Scope,
		Limits:      info.Limits(),
		model:       model,
	}
	if b.Idling != "" {
		idling, err := reference.Open(b.Idling)
		if err != nil {
			return builtIn{}, err
		}
		described.Limits += " Idling: " + idling.Info().Limits()
	}
	for _, in := range info.Inputs {
		described.Inputs = append(described.Inputs, cmp.Or(string(in.Quantity), in.Name))
	}
	for _, out := range info.Outputs {
		described.Outputs = append(described.Outputs, out.Name)
	}
	for _, v := range b.Validations() {
		described.Validations = append(described.Validations, validation{v, v.MeanError()})
	}
	return described, nil
}

func (b builtIn) headline() string {
	place := "onshore"
	if b.Offshore {
		place = "offshore"
	}
	line := fmt.Sprintf("%s: %s, %s, class %s, rotor %g m, hub %g m",
		b.Name, b.Turbine.Name, place, b.DesignClass, b.Turbine.Diameter, b.Turbine.HubHeight)
	if b.Idling != "" {
		line += ", with idling"
	}
	return line
}

// extremes returns the sensors with the lowest and the highest error.
func (v validation) extremes() (lowest, highest reference.ValidatedSensor) {
	byError := func(a, b reference.ValidatedSensor) int { return cmp.Compare(a.Error, b.Error) }
	return slices.MinFunc(v.Sensors, byError), slices.MaxFunc(v.Sensors, byError)
}

func (v validation) summary() string {
	lowest, highest := v.extremes()
	return fmt.Sprintf("%s (%d runs): %.1f %% off, from %+.1f to %+.1f %%",
		v.Site, v.Runs, 100*v.Mean, 100*lowest.Error, 100*highest.Error)
}

func builtInList(all []builtIn) *output.Prose {
	p := new(output.Prose)
	for _, b := range all {
		p.Paragraph(b.headline())
		p.Wrap("  Inputs      ", strings.Join(b.Inputs, ", "))
		subject := "Validation"
		for _, v := range b.Validations {
			p.Wrap(fmt.Sprintf("  %-12s", subject), v.summary())
			subject = ""
		}
		p.Wrap("  Limits      ", b.Scope)
	}
	p.Paragraph("Validation is the error of the lifetime DELs against direct simulations: its mean size over the " +
		"sensors, and its range. A negative error is unsafe. No model serves certification. `lrm models NAME` gives " +
		"each sensor and all limits, and `lrm init DIR --openfast MAIN.fst` starts a model of your own turbine.")
	return p
}

func builtInDetail(b builtIn) *output.Prose {
	p := new(output.Prose)
	p.Paragraph(b.headline())
	p.Paragraph(b.Limits)
	p.Table("", content.InputTable(b.model))
	for _, v := range b.Validations {
		p.Paragraph("Lifetime DELs against " + v.summary() + ".")
		t := &output.Table{Columns: []output.Column{
			{Header: "Sensor"},
			{Header: "Simulated", Verb: "%.4g"},
			{Header: "Unit"},
			{Header: "Its standard error"},
			{Header: "Model's error", Verb: "%+.1f"},
		}}
		for _, s := range v.Sensors {
			t.Add(s.Name, s.Simulated, s.Unit, output.Percent(s.StandardError), output.Percent(s.Error))
		}
		p.Table("", t)
	}
	p.Paragraph("The DELs are for 20 years and 1e7 cycles. A negative error is unsafe. " +
		"`lrm inspect " + b.Name + "` gives the cross-validated errors.")
	return p
}

// builtInSheet has a row for each model, with its validation in production.
func builtInSheet(all []builtIn) *output.Table {
	t := output.Named("Models", "name", "turbine", "rated_power", "diameter", "hub_height", "design_class", "offshore",
		"turbulence", "inputs", "idling_model", "validation_site", "validation_runs", "mean_error", "lowest_error",
		"highest_error", "limits")
	for _, b := range all {
		v := b.Validations[0]
		lowest, highest := v.extremes()
		t.Add(b.Name, b.Turbine.Name, b.Turbine.RatedPower, b.Turbine.Diameter, b.Turbine.HubHeight, b.DesignClass,
			b.Offshore, string(b.Turbulence), strings.Join(b.Inputs, " "), b.Idling, v.Site, v.Runs, v.Mean,
			lowest.Error, highest.Error, b.Limits)
	}
	return t
}

func validationSheet(all []builtIn) *output.Table {
	t := output.Named("Validation", "model", "site", "runs", "sensor", "unit", "simulated", "standard_error", "error")
	for _, b := range all {
		for _, v := range b.Validations {
			for _, s := range v.Sensors {
				t.Add(v.Model, v.Site, v.Runs, s.Name, s.Unit, s.Simulated, s.StandardError, s.Error)
			}
		}
	}
	return t
}
