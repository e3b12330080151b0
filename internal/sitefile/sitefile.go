// Package sitefile states the keys of site.yaml, and reads layouts from tables.
package sitefile

import (
	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/structure"
)

// A File is a site.yaml as written.
type File struct {
	Name         string `yaml:"name"`
	Machine      `yaml:",inline"`
	Types        map[string]Machine `yaml:"types"`
	Lifetime     Lifetime           `yaml:"lifetime"`
	Availability Positive           `yaml:"availability"`
	Wind         *SiteWind          `yaml:"wind"`
	Turbulence   SiteTurbulence     `yaml:"turbulence"`
	Conditions   map[string]Field   `yaml:"conditions"`
	Wakes        string             `yaml:"wakes"`
	Layout       Layout             `yaml:"layout"`
	Sensors      map[string]Sensor  `yaml:"sensors"`

	Foundation      Foundation                          `yaml:"foundation"`
	Foundations     map[string]structure.FoundationSpec `yaml:"foundations"`
	FrequencyMargin *float64                            `yaml:"frequency_margin"`
}

// Machine holds what may differ between types of turbine.
type Machine struct {
	Model       string  `yaml:"model"`
	IdlingModel string  `yaml:"idling_model"`
	DesignClass string  `yaml:"design_class"`
	Design      Design  `yaml:"design"`
	Turbine     Turbine `yaml:"turbine"`
	Structure   string  `yaml:"structure"`
}

// Design is the design climate in full.
type Design struct {
	Class      string           `yaml:"class"`
	Years      Positive         `yaml:"years"`
	Offshore   *bool            `yaml:"offshore"`
	VAve       Positive         `yaml:"v_ave"`
	VRef       Positive         `yaml:"v_ref"`
	Weibull    *Weibull         `yaml:"weibull"`
	IRef       Field            `yaml:"iref"`
	Turbulence Turbulence       `yaml:"turbulence"`
	Conditions map[string]Field `yaml:"conditions"`
}

// Turbine overrules what a model says of its turbine.
type Turbine struct {
	// File is a WAsP .wtg or a windIO turbine.
	File      string   `yaml:"file"`
	Diameter  Positive `yaml:"diameter"`
	HubHeight Positive `yaml:"hub_height"`
	CutIn     *float64 `yaml:"cut_in"`
	CutOut    Positive `yaml:"cut_out"`
	CT        Field    `yaml:"ct"`
}

// Lifetime defines the lifetime DEL.
type Lifetime struct {
	Years Positive `yaml:"years"`
	NEq   Positive `yaml:"n_eq"`
}

// Wind is a climate: one of Weibull, Sectors and File.
type Wind struct {
	Weibull *Weibull `yaml:"weibull"`
	Sectors []Sector `yaml:"sectors"`
	File    string   `yaml:"file"`
	// Options tell how to read File.
	formats.Options `yaml:",inline"`
	V50             Positive `yaml:"v50"`
}

// Given reports whether there is a climate.
func (w Wind) Given() bool { return w.Weibull != nil || w.Sectors != nil || w.File != "" }

// SiteWind is the climate of the whole site, and how it is summed.
type SiteWind struct {
	Wind     `yaml:",inline"`
	BinWidth Positive `yaml:"bin_width"`
	// Records switches the record-by-record sum over a measured series.
	Records *bool `yaml:"records"`
}

// Weibull is a distribution of wind speed.
type Weibull struct {
	A float64 `yaml:"a"`
	K float64 `yaml:"k"`
}

// Sector is one direction of a rose.
type Sector struct {
	Direction *float64 `yaml:"direction"`
	Frequency *float64 `yaml:"frequency"`
	Weibull   `yaml:",inline"`
}

// Turbulence is one of TI, Sigma and IRef, the first two perhaps with a deviation.
type Turbulence struct {
	TI       Field `yaml:"ti"`
	TIStd    Field `yaml:"ti_std"`
	Sigma    Field `yaml:"sigma"`
	SigmaStd Field `yaml:"sigma_std"`
	IRef     Field `yaml:"iref"`
}

// SiteTurbulence is the turbulence of the whole site, and how it is summed.
type SiteTurbulence struct {
	Turbulence `yaml:",inline"`
	// Model is p90 or weibull.
	Model string `yaml:"model"`
}

// Sensor turns a moment into damage.
type Sensor struct {
	Section fatigue.SectionSpec `yaml:"section"`
	Curve   fatigue.CurveSpec   `yaml:"curve"`
}
