package wasp

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// maxTags limits the memory that a file can take. A real turbine has a few thousand.
const maxTags = 200_000

// A number is an attribute or a text, in any of the usual spellings.
type number float64

func (n *number) UnmarshalText(text []byte) error {
	v, err := table.ParseNumber(string(bytes.Replace(text, []byte(","), []byte("."), 1)))
	*n = number(v)
	return err
}

// A rest collects the attributes and elements that the struct around it has no field for.
type rest struct {
	Attributes []xml.Attr `xml:",any,attr"`
	Elements   []struct {
		XMLName xml.Name
	} `xml:",any"`
}

type generator struct {
	XMLName     xml.Name           `xml:"WindTurbineGenerator"`
	Description string             `xml:",attr"`
	Diameter    number             `xml:"RotorDiameter,attr"`
	Tables      []performanceTable `xml:"PerformanceTable"`
	rest
}

type performanceTable struct {
	Density number `xml:"AirDensity,attr"`
	Limits  struct {
		CutIn  number `xml:"LowSpeedCutIn,attr"`
		CutOut number `xml:"HighSpeedCutOut,attr"`
		rest
	} `xml:"StartStopStrategy"`
	Data struct {
		Points []struct {
			Speed *number `xml:"WindSpeed,attr"`
			CT    *number `xml:"ThrustCoEfficient,attr"`
			rest
		} `xml:"DataPoint"`
		rest
	} `xml:"DataTable"`
	rest
}

// unreadNames holds the reasons for leaving out parts of WAsP's format, none of which bears on loads.
var unreadNames = map[string]string{
	"SuggestedHeights":            "they are not the hub height at a site",
	"LowSpeedCutOut":              "lrm has one speed for cut-in",
	"HighSpeedCutIn":              "lrm has one speed for cut-out",
	"StationaryThrustCoEfficient": "lrm counts only the wakes of running turbines",
	"BladePitchAngle":             "the loads are those of the model's turbine",
	"RotationalRate":              "the loads are those of the model's turbine",
	"DataStatus":                  "",
	"ReferenceURI":                "",
	"xmlns":                       "",
}

func (r rest) list(path string, list *unused.List) {
	var names []string
	for _, attribute := range r.Attributes {
		if attribute.Name.Space == "" {
			names = append(names, attribute.Name.Local)
		}
	}
	for _, element := range r.Elements {
		names = append(names, element.XMLName.Local)
	}
	for _, name := range names {
		if reason, known := unreadNames[name]; known {
			list.Add(path, name, reason, false)
		} else {
			list.AddUnknown(path, name)
		}
	}
}

// unused lists what the file holds besides the diameter, and the limits and the thrust of the chosen table.
func (g generator) unused(path string, chosen performanceTable) []plant.Unused {
	var list unused.List
	for _, r := range []rest{g.rest, chosen.rest, chosen.Limits.rest, chosen.Data.rest} {
		r.list(path, &list)
	}
	for _, point := range chosen.Data.Points {
		point.list(path, &list)
	}
	const others = "every other PerformanceTable"
	alike := 0
	for _, t := range g.Tables {
		if t.Density == chosen.Density {
			alike++
		}
	}
	if alike > 1 {
		list.Add(path, others, "lrm takes the first for an air density, and not the turbine's other modes", true)
	} else if len(g.Tables) > 1 {
		list.Add(path, others, "it is for another air density", false)
	}
	return list.Entries
}

// ParseWTG reads a turbine, as the plant's Types[""]. Of several performance
// tables it takes the one nearest to an air density in kg/m3. A density of 0 means 1.225.
// The file's suggested heights are not the hub height at a site, so they are left out.
func ParseWTG(name string, data []byte, density float64) (*plant.Plant, error) {
	text, _, err := table.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if bytes.Count(text, []byte("<")) > maxTags {
		return nil, fmt.Errorf("%s has more elements than a turbine can need", name)
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	var g generator
	if err := decoder.Decode(&g); err != nil {
		at, _ := decoder.InputPos()
		return nil, fmt.Errorf("%s:%d: this is not a readable WAsP turbine: %w", name, at, err)
	}
	if g.Diameter <= 0 || len(g.Tables) == 0 {
		return nil, fmt.Errorf("%s needs a RotorDiameter above 0 and a PerformanceTable", name)
	}
	density = cmp.Or(density, climate.StandardDensity)
	chosen := slices.MinFunc(g.Tables, func(a, b performanceTable) int {
		return cmp.Compare(math.Abs(float64(a.Density)-density), math.Abs(float64(b.Density)-density))
	})
	var speeds, coefficients []float64
	for i, point := range chosen.Data.Points {
		if point.Speed == nil || point.CT == nil {
			return nil, fmt.Errorf("%s: DataPoint %d needs a WindSpeed and a ThrustCoEfficient", name, i+1)
		}
		speeds = append(speeds, float64(*point.Speed))
		coefficients = append(coefficients, float64(*point.CT))
	}
	turbine := plant.Type{
		Name:     table.Clean(g.Description),
		Diameter: float64(g.Diameter),
		CutIn:    float64(chosen.Limits.CutIn),
		CutOut:   float64(chosen.Limits.CutOut),
	}
	if turbine.CT, err = windstat.Curve(speeds, coefficients); err != nil {
		return nil, fmt.Errorf("%s: DataTable: %w", name, err)
	}
	turbine.Power = chosen.power(name)
	p := &plant.Plant{Types: map[string]plant.Type{"": turbine}, Unused: g.unused(name, chosen)}
	if len(g.Tables) > 1 {
		p.Notes = []string{fmt.Sprintf("The thrust curve of %s is the one for %g kg/m3, of the %d in its file.",
			turbine.Name, chosen.Density, len(g.Tables))}
	}
	return p, nil
}
