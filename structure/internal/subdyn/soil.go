package subdyn

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
)

// Soil is the content of a soil file. Terms that it lacks are zero.
type Soil struct{ Stiffness, Mass [6][6]float64 }

var (
	axes      = []string{"x", "y", "z", "tx", "ty", "tz"}
	soilLabel = regexp.MustCompile(`^([km])(t?[xyz])(t?[xyz])$`)
)

// ReadSoil reads a file of lines such as "5.04e8 Kxx", in any order.
func ReadSoil(path string) (*Soil, error) {
	data, err := safefile.Read(path, safefile.MB)
	if err != nil {
		return nil, err
	}
	return parseSoil(path, data)
}

func parseSoil(path string, data []byte) (*Soil, error) {
	t, err := split(path, data)
	if err != nil {
		return nil, err
	}
	soil := &Soil{}
	seen := map[*float64]bool{}
	for _, l := range t.lines {
		name, values := l.label()
		value := t.number(l, 0, "the term")
		match := soilLabel.FindStringSubmatch(name)
		if match == nil || values != 1 {
			t.failf(l, "needs a value and then a label from Kxx to Ktztz or from Mxx to Mtztz; a comment starts with !")
			break
		}
		m := &soil.Stiffness
		if match[1] == "m" {
			m = &soil.Mass
		}
		i := slices.Index(axes, match[2])
		j := slices.Index(axes, match[3])
		if seen[&m[i][j]] && m[i][j] != value {
			t.failf(l, "%s contradicts an earlier line: the matrix is symmetric, and takes each term once", l.fields[1])
		}
		m[i][j], m[j][i] = value, value
		seen[&m[i][j]] = true
		seen[&m[j][i]] = true
	}
	if t.err == nil && *soil == (Soil{}) {
		return nil, fmt.Errorf("%s: holds no soil stiffness", path)
	}
	return soil, t.err
}

// WriteSoil writes a soil file, with a comment on the flags that it needs to take effect.
func WriteSoil(w io.Writer, soil Soil, held [6]bool) {
	fmt.Fprintln(w, "! Mudline stiffness and mass in SI units, written by lrm; t is a rotation.")
	fmt.Fprintf(w, "! It acts only on motions flagged 0, so give its joint the flags %s\n", flagColumns(held))
	for k, m := range [2][6][6]float64{soil.Stiffness, soil.Mass} {
		for j := range 6 {
			for i := range j + 1 {
				fmt.Fprintf(w, "%-24s %c%s%s\n", formatNumber(m[i][j]), "KM"[k], axes[i], axes[j])
			}
		}
	}
}

func formatNumber(v float64) string {
	if v == 0 {
		return "0" // not -0
	}
	return table.FormatNumber(v)
}

func flagColumns(held [6]bool) string {
	flags := slices.Repeat([]string{"0"}, 6)
	for i, isHeld := range held {
		if isHeld {
			flags[i] = "1"
		}
	}
	return strings.Join(flags, " ")
}
