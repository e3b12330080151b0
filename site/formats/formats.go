// Package formats detects the format of a site file, and passes the file to its reader.
package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/filekind"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/exchange"
	"github.com/load-response/lrm/site/floris"
	"github.com/load-response/lrm/site/internal/geo"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/mast"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/site/wasp"
	"github.com/load-response/lrm/site/windio"
)

// A Format is a kind of file.
type Format string

// The formats.
const (
	// Other is YAML or JSON of none of the other formats, such as a site.yaml.
	Other    Format = ""
	Exchange Format = "iec"
	WindIO   Format = "windio"
	Tab      Format = "tab"
	WTG      Format = "wtg"
	// WRG is a WAsP resource, .wrg or .rsf.
	WRG    Format = "wrg"
	FLORIS Format = "floris"
	// Map is GeoJSON, KML or KMZ. It is a site's layout, which Read refuses.
	Map Format = "map"
	// Table is any other text table or workbook. Read treats it as a measured series.
	Table Format = "series"
)

// Options hold those of every reader. Those without a YAML key are set by the caller.
type Options struct {
	// Format overrules Detect.
	Format Format `yaml:"format"`
	// CRS is the coordinate system of a resource that varies with place.
	CRS      string           `yaml:"crs"`
	Exchange exchange.Options `yaml:",inline"`
	Mast     mast.Options     `yaml:",inline"`
	// HubHeight, in metres, is used if Mast.Height is zero.
	HubHeight float64 `yaml:"-"`
	// AirDensity, in kg/m3, chooses among a .wtg file's tables.
	AirDensity float64 `yaml:"-"`
	// LayoutOnly leaves a windIO file's resource unread.
	LayoutOnly bool `yaml:"-"`
}

// Detect returns the format of a file, from its content if possible and else
// from its name. A pipe can be read only once, so it is reported as Other.
// A format that lrm recognises and does not read is an error.
func Detect(path string) (Format, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return Other, nil
	}
	start := readStart(path)
	if filekind.NeedsConverting(start) {
		_, err := yamlfile.Converted(path)
		return WindIO, err
	}
	if err := filekind.Check(path, start); err != nil {
		return Other, err
	}
	// The first lines tell these formats, which saves reading a long series or a large grid twice.
	mayBeJSON := bytes.Contains(start[:min(len(start), 64)], []byte("{"))
	if len(start) > 0 && !table.IsWorkbook(start) && !mayBeJSON {
		if format := detect(path, start); format == Table || format == WRG || format == Map {
			return format, nil
		}
	}
	data, err := safefile.Read(path, table.MaxBytes)
	return detect(path, data), err
}

func readStart(path string) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 64<<10))
	return start
}

func detect(path string, data []byte) Format {
	switch {
	case geo.IsKML(path, data) || geo.IsGeoJSON(path, data):
		return Map
	case table.IsWorkbook(data) && hasFormSheets(data):
		return Exchange
	case table.IsWorkbook(data):
		return roseOrSeries(data)
	}
	start, _, _ := table.Decode(bytes.Clone(data[:min(len(data), 4096)]), "")
	start = bytes.TrimSpace(start)
	extension := strings.ToLower(filepath.Ext(path))
	isGenerator := bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("<WindTurbineGenerator"))
	isCampbell := bytes.Contains(start[:min(len(start), 8)], []byte("TOA5"))
	switch {
	case isGenerator || extension == ".wtg":
		return WTG
	case (bytes.HasPrefix(start, []byte("{")) || extension == ".json") && hasFormKeys(data):
		return Exchange
	case slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xls"}, extension):
		return roseOrSeries(data)
	case extension == ".wrg" || extension == ".rsf" || wasp.IsResource(start):
		return WRG
	case wasp.IsTab(data) || extension == ".tab" && bytes.Count(start, []byte(":")) < 10:
		return Tab // a table with tabs may also be named .tab, but its times have colons
	case slices.Contains([]string{".txt", ".dat", ".tab", ".sta"}, extension) || isCampbell:
		return roseOrSeries(data)
	case windio.Is(data):
		return WindIO
	}
	return Other
}

func roseOrSeries(data []byte) Format {
	if floris.Is(data) {
		return FLORIS
	}
	return Table
}

func hasFormKeys(data []byte) bool {
	// Searching past any zero bytes also finds the keys in UTF-16.
	if bytes.IndexByte(data, 0) >= 0 {
		data = bytes.ReplaceAll(data, []byte{0}, nil)
	}
	keys := []string{`"Turbine Layout Summary"`, `"Measurement Device Summary"`, `"DEF version"`}
	return slices.ContainsFunc(keys, func(key string) bool { return bytes.Contains(data, []byte(key)) })
}

func hasFormSheets(data []byte) bool {
	names, _ := table.SheetNames(data)
	return slices.ContainsFunc(names, func(name string) bool {
		return table.Key(name) == "turbinelayoutsummary" || table.Key(name) == "wsfrequency"
	})
}

// Read returns whatever a file says about a site: a layout, climates, turbine types, or all of them.
func Read(path string, opts Options) (*plant.Plant, error) {
	path, err := yamlfile.Converted(path)
	if err != nil {
		return nil, err
	}
	data, err := safefile.Read(path, table.MaxBytes)
	if err := cmp.Or(err, filekind.Check(path, data)); err != nil {
		return nil, err
	}
	format := Format(strings.ToLower(string(opts.Format)))
	if format == Other {
		format = detect(path, data)
	}
	limit := map[Format]int{
		Exchange: exchange.MaxBytes, Tab: wasp.MaxBytes, WTG: wasp.MaxBytes, WRG: wasp.MaxResourceBytes,
		FLORIS: floris.MaxBytes,
	}[format]
	if limit > 0 && len(data) > limit {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB for this kind of file", path, limit/safefile.MB)
	}
	p, err := parse(path, data, format, opts)
	if err != nil {
		return nil, err
	}
	if p.Resource != nil && opts.CRS != "" {
		if err := setSystem(p.Resource, opts.CRS); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		opts.CRS = ""
	}
	// A .tab file, a rose and a form's mast may lack their height too.
	given := opts.Mast.MeasurementHeight
	if given > 0 && p.Climate != nil && p.Climate.HeightUnknown {
		p.Climate.Height, p.Climate.HeightUnknown = given, false
		opts.Mast.MeasurementHeight = 0
	}
	p.Unused = append(p.Unused, idleOptions(path, format, opts)...)
	return p, nil
}

func setSystem(resource *plant.Resource, crs string) error {
	given, own := layout.ParseSystem(crs), layout.ParseSystem(resource.CRS)
	switch {
	case !given.Known():
		return fmt.Errorf("lrm does not know the crs %.60q: give an EPSG code, such as EPSG:32632", crs)
	case given.Contradicts(own):
		return fmt.Errorf("its coordinate system is %.60q, and the crs under wind is %.60q: keep one", own, crs)
	}
	resource.CRS = crs
	return nil
}

// idleOptions lists the options that are set and belong to the reader of another format.
func idleOptions(path string, format Format, opts Options) []plant.Unused {
	var list unused.List
	if opts.CRS != "" {
		list.Add(path, "the option crs", "it applies only to a wind that varies with place", true)
	}
	// The options for tables may be meant for a layout.
	opts.Mast.Options = table.Options{}
	for _, reader := range []struct {
		format  Format
		options any
		files   string
	}{{Exchange, opts.Exchange, "an IEC 61400-15-1 form"}, {Table, opts.Mast, "a measured series"}} {
		v := reflect.ValueOf(reader.options)
		for _, field := range yamlfile.Fields(v.Type()) {
			if format != reader.format && !v.FieldByIndex(field.Index).IsZero() {
				list.Add(path, "the option "+field.Key, "it applies only to "+reader.files, true)
			}
		}
	}
	return list.Entries
}

func parse(path string, data []byte, format Format, opts Options) (*plant.Plant, error) {
	switch format {
	case Exchange:
		return exchange.Parse(path, data, opts.Exchange)
	case WindIO, Other:
		// The reader's own error says best what is wrong with the YAML, or missing from it.
		return windio.Parse(path, data, windio.Options{LayoutOnly: opts.LayoutOnly})
	case Tab:
		return wasp.ParseTab(path, data)
	case WTG:
		return wasp.ParseWTG(path, data, opts.AirDensity)
	case WRG:
		return wasp.ParseResource(path, data)
	case FLORIS:
		return floris.Parse(path, data, opts.Mast.Options)
	case Map:
		return nil, fmt.Errorf("%s is a map, which gives only positions: name it under layout", path)
	case Table:
		opts.Mast.HubHeight = cmp.Or(opts.Mast.HubHeight, opts.HubHeight)
		return mast.Parse(path, data, opts.Mast)
	}
	return nil, fmt.Errorf("unknown format %q: use %s, %s, %s, %s, %s, %s or %s",
		opts.Format, Exchange, WindIO, Tab, WRG, WTG, FLORIS, Table)
}
