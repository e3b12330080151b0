// Package sitefile reads site.yaml and the files that it names, and applies settings written KEY=VALUE.
package sitefile

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
)

// A File is a site.yaml as written.
type File struct {
	Name             string `yaml:"name"`
	Machine          `yaml:",inline"`
	Types            map[string]Machine   `yaml:"types"`
	Lifetime         Lifetime             `yaml:"lifetime"`
	Availability     Positive             `yaml:"availability"`
	Wind             *SiteWind            `yaml:"wind"`
	Turbulence       SiteTurbulence       `yaml:"turbulence"`
	Conditions       map[string]Condition `yaml:"conditions"`
	Wakes            string               `yaml:"wakes"`
	LargeFarm        string               `yaml:"large_farm"`
	Energy           *Energy              `yaml:"energy"`
	Flow             *Flow                `yaml:"flow"`
	Terrain          Terrain              `yaml:"terrain"`
	Edition          int                  `yaml:"iec_edition"`
	SectorManagement []SectorRule         `yaml:"sector_management"`
	Layout           Layout               `yaml:"layout"`
	Neighbours       Layout               `yaml:"neighbours"`
	CRS              string               `yaml:"crs"`
	Sensors          map[string]Sensor    `yaml:"sensors"`

	Boundary *Boundary `yaml:"boundary"`
	Optimize Optimize  `yaml:"optimize"`

	Foundation      Foundation                          `yaml:"foundation"`
	Foundations     map[string]structure.FoundationSpec `yaml:"foundations"`
	FrequencyMargin *float64                            `yaml:"frequency_margin"`
}

// copyOptions copies the keys that need no conversion and no other file.
func (f *File) copyOptions(s *farm.Spec) {
	s.Name = f.Name
	s.Sum.Lifetime = fatigue.Lifetime{Years: float64(f.Lifetime.Years), Cycles: float64(f.Lifetime.NEq)}
	s.Sum.Availability = float64(f.Availability)
	s.Sum.Wakes = lifetime.WakeMethod(strings.ToLower(f.Wakes))
	s.Sum.LargeFarm = largeFarm(f.LargeFarm)
	s.Edition = iec.Edition(f.Edition)
	s.Terrain = iec.Terrain{
		Complexity: f.Terrain.Complexity,
		CCT:        float64(f.Terrain.CCT),
		Lateral:    float64(f.Terrain.Lateral),
		Upward:     float64(f.Terrain.Upward),
	}
	s.Support.FrequencyMargin = f.FrequencyMargin
	if f.Wind != nil {
		s.Sum.BinWidth = float64(f.Wind.BinWidth)
		s.Sum.SkipRecords = f.Wind.Records != nil && !*f.Wind.Records
	}
}

// setters hold the keys that [Set] takes, besides the conditions.
var setters = map[string]setter{
	"model":              setModel,
	"idling_model":       setIdlingModel,
	"design_class":       setClass,
	"design.class":       setClass,
	"design.offshore":    setOffshore,
	"structure":          setStructure,
	"foundation":         setFoundation,
	"frequency_margin":   setFrequencyMargin,
	"turbulence.model":   setTurbulenceModel,
	"wakes":              setWakes,
	"large_farm":         setLargeFarm,
	"iec_edition":        setEdition,
	"terrain.complexity": setComplexity,
	"optimize.spacing":   setSpacing,
	"energy.wake_model":  setWakeModel,
	"energy.waked_loads": setWakedLoads,
	"flow.turbulence":    setFlowTurbulence,
	"turbine.power":      setPower,

	"terrain.c_ct":       number(func(s *farm.Spec, v float64) { overruleTerrain(s, iec.Terrain{CCT: v}) }),
	"availability":       number(func(s *farm.Spec, v float64) { s.Sum.Availability = v }),
	"lifetime.years":     number(func(s *farm.Spec, v float64) { s.Sum.Lifetime.Years = v }),
	"lifetime.n_eq":      number(func(s *farm.Spec, v float64) { s.Sum.Lifetime.Cycles = v }),
	"wind.bin_width":     number(func(s *farm.Spec, v float64) { s.Sum.BinWidth = v }),
	"energy.expansion":   number(func(s *farm.Spec, v float64) { s.Energy.Expansion = v }),
	"wind.v50":           number(overruleV50),
	lifetime.KeyWeibullA: sectorNumber(func(s *plant.Sector, v float64) { s.A = v }),
	lifetime.KeyWeibullK: sectorNumber(func(s *plant.Sector, v float64) { s.K = v }),
	"design.years":       designNumber(func(d *iec.Design, v float64) { d.Years = v }),
	"design.v_ave":       designNumber(func(d *iec.Design, v float64) { d.VAve = v }),
	"design.v_ref":       designNumber(func(d *iec.Design, v float64) { d.VRef = v }),
	"turbine.diameter":   typeNumber(func(t *plant.Type, v float64) { t.Diameter = v }),
	"turbine.hub_height": typeNumber(func(t *plant.Type, v float64) { t.HubHeight = v }),
	"turbine.cut_in":     typeNumber(func(t *plant.Type, v float64) { t.CutIn = v }),
	"turbine.cut_out":    typeNumber(func(t *plant.Type, v float64) { t.CutOut = v }),
	"turbine.ct":         typeNumber(func(t *plant.Type, v float64) { t.CT = plant.Constant(v) }),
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
	Class      string               `yaml:"class"`
	Years      Positive             `yaml:"years"`
	Offshore   *bool                `yaml:"offshore"`
	VAve       Positive             `yaml:"v_ave"`
	VRef       Positive             `yaml:"v_ref"`
	Weibull    *Weibull             `yaml:"weibull"`
	IRef       Field                `yaml:"iref"`
	Turbulence Turbulence           `yaml:"turbulence"`
	Conditions map[string]Condition `yaml:"conditions"`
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
	Power     Power    `yaml:"power"`
}

// Terrain gives the correction of the turbulence for complex terrain.
type Terrain struct {
	Complexity string   `yaml:"complexity"`
	CCT        Positive `yaml:"c_ct"`
	Lateral    Positive `yaml:"lateral_ratio"`
	Upward     Positive `yaml:"upward_ratio"`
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
	// ConstantSpeed replaces the Weibull distributions of Sectors.
	ConstantSpeed Positive `yaml:"constant_speed"`
	// Options say how to read File.
	formats.Options `yaml:",inline"`
	V50             Positive `yaml:"v50"`
}

// Given reports whether there is a climate.
func (w Wind) Given() bool {
	return w.Weibull != nil || w.Sectors != nil || w.File != "" || w.ConstantSpeed != 0
}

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

// A Foundation is the name of one under foundations, "clamped", or one written in place.
type Foundation struct {
	Name string
	Spec *structure.FoundationSpec
}

// UnmarshalYAML reads either form.
func (f *Foundation) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return yamlfile.Decode(node, &f.Name)
	}
	return yamlfile.Decode(node, &f.Spec)
}

// Sensor turns a moment into damage.
type Sensor struct {
	Section fatigue.SectionSpec `yaml:"section"`
	Curve   fatigue.CurveSpec   `yaml:"curve"`
}

// descriptions are what an editor shows beside each key. An entry "Type.key" overrules the bare key.
var descriptions = map[string]string{
	"name":                  "A name for people to read.",
	"model":                 "The load model: the path of a .lrm file, or a built-in name such as iea15mw.",
	"idling_model":          "A second model, for standstill. It replaces one that comes with the model, as does none.",
	"design_class":          "The IEC design class, which gives load indices.",
	"design":                "The climate that the turbine was designed for.",
	"class":                 "The IEC design class.",
	"Design.years":          "The design life in years.",
	"offshore":              "Whether the design's shear and inflow are those for offshore.",
	"v_ave":                 "Annual mean wind speed of class S, in m/s.",
	"v_ref":                 "Reference wind speed of class S, in m/s.",
	"turbine":               "The turbine's own data.",
	"types":                 "Types of turbine by name, each with its own model and design.",
	"type":                  "The turbine's type, one of those under types.",
	"boundary":              "Where an optimizer may put turbines, in the coordinates of the layout.",
	"circle":                "A circle: its centre's x and y, and its radius.",
	"radius":                "The radius, in the unit of x and y, or in metres if they are degrees.",
	"polygon":               "A list of corners, each with x and y.",
	"polygons":              "A list of polygons.",
	"exclusions":            "Areas within the boundary where no turbine may stand.",
	"Boundary.file":         "A GeoJSON or windIO file with the boundary.",
	"Areas.file":            "A GeoJSON or windIO file with the areas.",
	"optimize":              "What an optimized layout must keep to, besides the boundary.",
	"Optimize.spacing":      "The least distance between turbines, such as 4D or 900 m; 3D by default.",
	"limit":                 "The highest load index, for all components or for each, such as tower; 1 by default.",
	"fixed":                 "The names of the turbines that must not move.",
	"lifetime":              "The years and cycles that define the lifetime DEL.",
	"years":                 "The life at this site in years; 20 by default.",
	"n_eq":                  "The number of equivalent cycles; 1e7 by default.",
	"availability":          "The share of time that the turbine can run, such as 97%.",
	"wind":                  "The wind climate: weibull, sectors or file.",
	"weibull":               "A Weibull distribution of the wind speed at hub height.",
	"a":                     "Weibull scale in m/s.",
	"k":                     "Weibull shape.",
	"sectors":               "A wind rose: a direction, a frequency, a and k for each sector.",
	"direction":             "Where the wind comes from, in degrees clockwise from north.",
	"Wind.direction":        "The column of a measured series that holds the direction.",
	"SiteWind.direction":    "The column of a measured series that holds the direction.",
	"frequency":             "The sector's share of time, as a fraction.",
	"file":                  "A path, relative to this file.",
	"v50":                   "The ten-minute mean speed that returns once in 50 years, in m/s.",
	"bin_width":             "Sum over bins of this width from cut-in, in m/s. By default the sum is converged.",
	"records":               "Whether to sum a measured series record by record.",
	"format":                "The format of the file, if it cannot be told from the content.",
	"location":              "The mast or turbine of an IEC 61400-15-1 form whose climate serves the whole site.",
	"apply_cct":             "False leaves out the turbulence structure correction of an IEC 61400-15-1 form.",
	"height":                "The height to scale a measured series to, in metres; the hub height by default.",
	"Anemometer.height":     "The sensor's height in metres.",
	"measurement_height":    "The height in metres of a wind written in place, or of a series that states none.",
	"shear_exponent":        "The exponent that scales a measured series to hub height; the measured one by default.",
	"sector_count":          "The number of sectors for a measured series; 12 by default.",
	"distribution":          "Whether a measured series is summed as its histogram or as its Weibull fits.",
	"time":                  "The column of a measured series that holds the time.",
	"speeds":                "The speed sensors of a measured series.",
	"column":                "The column of the mean speed.",
	"std":                   "The column of the speed's standard deviation.",
	"sheet":                 "The one sheet of a workbook to read.",
	"decimal":               "The decimal mark, where a number such as 1,234 is ambiguous.",
	"dates":                 "The order of dates, where 01/02/2024 is ambiguous.",
	"encoding":              "The code page of a text that is not Unicode, such as windows-1250.",
	"turbulence":            "The ambient turbulence: ti, sigma or iref.",
	"ti":                    "Mean turbulence intensity, as a fraction or as 9.5%.",
	"ti_std":                "Standard deviation of the turbulence intensity. With it the 90 % value is used.",
	"sigma":                 "Mean standard deviation of the wind speed, in m/s.",
	"sigma_std":             "Standard deviation of sigma, in m/s.",
	"iref":                  "IEC reference turbulence intensity.",
	"SiteTurbulence.model":  "The 90 % turbulence, or its whole distribution.",
	"conditions":            "Further inputs of the model, by quantity or by name: a number, a level or a table.",
	"speed":                 "Wind speeds in m/s, rising.",
	"sector":                "Another name for direction.",
	"value":                 "A value for each speed, or a row of them for each direction.",
	"WaveTable.speeds":      "The wind speeds at the hub that this table holds for: from and to in m/s.",
	"WaveTable.wave_height": "The centres of the classes of significant wave height, in metres.",
	"WaveTable.wave_period": "The centres of the classes of peak period, in seconds.",
	"WaveTable.value":       "The values that the condition takes.",
	"probability":           "One for each value; in wave_scatter, a row of periods for each height.",
	"count":                 "Numbers of records or hours, in place of probability.",
	"wakes":                 "How wakes are summed: by direction, as effective turbulence, or not at all.",
	"large_farm":            "When the extra turbulence deep inside a large farm counts; auto by default.",
	"terrain":               "The correction of the turbulence for complex terrain.",
	"complexity":            "How complex the terrain is. Use complex if the degree is not known.",
	"c_ct":                  "The factor on the ambient turbulence, such as 1.15.",
	"lateral_ratio":         "The standard deviation of the lateral wind, divided by the longitudinal one.",
	"upward_ratio":          "The standard deviation of the upward wind, divided by the longitudinal one.",
	"iec_edition":           "The edition of IEC 61400-1 whose ranges the checks use; 4 by default.",
	"sector_management":     "Rules that stop turbines, or change their mode, in some directions and speeds.",
	"turbines":              "The names of the turbines that the rule applies to; all by default.",
	"directions":            "From and to, clockwise in degrees; all by default.",
	"SectorRule.speeds":     "From and to in m/s; all by default.",
	"mode":                  "stop, or the model, conditions, ct and power of another way of running.",
	"layout":                "The turbines: a list, {file} or {grid}.",
	"neighbours":            "The turbines of other farms, written like the layout. They only cast wakes.",
	"crs":                   "The coordinate system of the layout's x and y, such as EPSG:2276; metres by default.",
	"Wind.crs":              "The coordinate system of a wind resource grid, such as EPSG:32632.",
	"SiteWind.crs":          "The coordinate system of a wind resource grid, such as EPSG:32632.",
	"grid":                  "A regular layout.",
	"spacing":               "One distance, or one along the rows and one between them: 6D or 1440 m.",
	"rotation":              "The grid's rotation in degrees, clockwise.",
	"x":                     "Easting in metres.",
	"y":                     "Northing in metres.",
	"longitude":             "Degrees east.",
	"latitude":              "Degrees north.",
	"diameter":              "Diameter in metres.",
	"hub_height":            "Hub height in metres.",
	"cut_in":                "Cut-in wind speed in m/s.",
	"cut_out":               "Cut-out wind speed in m/s.",
	"ct":                    "Thrust coefficient: a number, or a table over speed.",
	"power":                 "The power curve in MW: speed and value, or rated and rated_speed.",
	"PowerKeys.value":       "The power at each speed, in MW.",
	"rated":                 "Rated power in MW. The power rises to it with the cube of the speed above cut-in.",
	"rated_speed":           "The wind speed at which the power reaches rated, in m/s.",
	"energy":                "Asks for net energy, and says how wakes slow the wind.",
	"wake_model":            "The shape of the wakes for the energy.",
	"expansion":             "A wake's growth with distance; by default 0.04 for jensen, 0.0324555 for gaussian.",
	"waked_loads":           "Whether the loads take the slower wind in the wakes, which IEC 61400-1 does not.",
	"flow":                  "A flow model's speed and turbulence at each turbine, in place of lrm's wakes.",
	"Flow.turbulence":       "Whether the flow model was run with the site's mean turbulence or its 90 % value.",
	"constant_speed":        "One wind speed in m/s, from exactly the directions of the sectors.",
	"sensors":               "A section and an S-N curve for each sensor whose damage is wanted.",
	"structure":             "The support structure: a structure file, or a built-in name.",
	"foundation":            "A name under foundations, clamped, or a foundation written in place.",
	"foundations":           "Foundations by name.",
	"frequency_margin":      "The clearance that the first frequency needs from the rotor's bands, as a fraction.",
	"water_depth":           "Water depth in metres.",
}
