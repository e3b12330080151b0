package wasp

import (
	"fmt"
	"path/filepath"

	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// power returns the table's power curve, if it has one. Only net energy needs it,
// so it stays among what is unused, and a fault in it is kept for then.
func (t performanceTable) power(path string) plant.PowerCurve {
	const key, wattsPerMW = "PowerOutput", 1e6
	file := &plant.PowerFile{Name: filepath.Base(path), Keys: []string{key}}
	if t.Density > 0 {
		file.Note = fmt.Sprintf("for %g kg/m3", t.Density)
	}
	var speeds, values []float64
	for i, point := range t.Data.Points {
		speeds = append(speeds, float64(*point.Speed))
		for _, attribute := range point.Attributes {
			if attribute.Name.Local != key {
				continue
			}
			var watts number
			if watts.UnmarshalText([]byte(attribute.Value)) != nil {
				file.Fault = fmt.Sprintf("the %s of DataPoint %d is not a number", key, i+1)
			}
			values = append(values, float64(watts)/wattsPerMW)
		}
	}
	if values == nil {
		return plant.PowerCurve{}
	}
	table, err := windstat.Curve(speeds, values)
	if err != nil {
		file.Fault = "every DataPoint needs a " + key
	}
	return plant.PowerCurve{Speed: table.Speed, Value: table.Value, File: file}
}
