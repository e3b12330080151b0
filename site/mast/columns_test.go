package mast

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/plant"
)

// withColumns returns a day of varying wind at 100 m, with further columns that are constant.
func withColumns(header, values string) []byte {
	return series("Spd100m,Spd100mStd,Dir100m,"+header, 144, func(i int) string {
		speed := 8 + i%5
		return fmt.Sprint(speed, ",", float64(speed)/10, ",", i*37%360, ",", values)
	})
}

func TestLoggedConditions(t *testing.T) {
	// The standard atmosphere has 1.2133 kg/m3 at 100 m.
	const standard = 1.2133
	for _, c := range []struct {
		header, values, quantity string
		want                     float64
	}{
		{"Air density [kg/m3]", "1.3", "air_density", 1.3},
		{"rho,T,P", "1300,15,1013", "air_density", 1.3},
		{"Density_2m", "1.2248", "air_density", standard},
		{"Density,Temp,Pressure", "-999,15,1013.25", "air_density", standard},
		{"Temp [K],Pressure [Pa]", "288.15,101325", "air_density", standard},
		{"Temp [°F],Baro [inHg]", "59,29.921", "air_density", standard},
		{"AirTemp_degF,BP_mmHg", "59,760", "air_density", standard},
		{"AirTC_Avg,BP_kPa", "15,101.325", "air_density", standard},
		{"Temperature", "15", "air_density", standard},
		{"Temperature,P [kW]", "15,900", "air_density", standard},
		{"Inflow angle [deg]", "7", "inflow_angle", 7},
		{"Vspd100m", "1", "inflow_angle", 5.8}, // the mean of atan(1/8) to atan(1/12)
		{"Shear exponent", "0.31", "shear", 0.31},
		{"Hs [m],Tp [s]", "2.5,8", "wave_height", 2.5},
		{"Wave height [ft],Peak period of waves", "10,8", "wave_height", 3.048},
		{"Hm0,Tp", "2.5,8", "wave_period", 8},
	} {
		p := parse(t, withColumns(c.header, c.values), Options{})
		field := p.Climate.Conditions[c.quantity]
		if field.IsZero() || field.Source.Coverage != 1 {
			t.Errorf("%s gives %+v", c.header, field)
			continue
		}
		tolerance := 3e-4
		if c.header == "Vspd100m" {
			tolerance = 0.1
		}
		near(t, c.header, field.At(0, 10), c.want, tolerance)
	}
}

func TestEveryColumnIsUsedOrListed(t *testing.T) {
	for header, bears := range map[string]bool{
		"BattV": false, "RH2m": false, "Spd100mMax": false, "Spd100mMin": false, "Dir100mStd": false,
		"TI100m": false, "Dir40m": false, "Status": false, "Comment": false, "V": false,
		"Wind speed": true, "Geschwindigkeit [m/s]": true, "Pressure": true, "Air density": true,
		"Spd100m_qc": false, "Wave direction": true, "Tz": true, "Veer": true, "Inflow angle": true,
	} {
		p := parse(t, withColumns(header, "99"), Options{})
		if len(p.Unused) != 1 || !strings.HasPrefix(header, p.Unused[0].Name) || p.Unused[0].BearsOnLoads != bears ||
			p.Unused[0].File != "mast.csv" {
			t.Errorf("%s: %+v", header, p.Unused)
		}
	}
	p := parse(t, series("Spd100m,Flag", 20, func(i int) string { return fmt.Sprint(5+i, ",", i/15) }), Options{})
	if len(p.Unused) != 1 || !p.Unused[0].BearsOnLoads {
		t.Errorf("a flag that marks some records: %+v", p.Unused)
	}
}

func TestUnitsOfSpeed(t *testing.T) {
	const knot, mph = 1852.0 / 3600, 0.44704
	for _, c := range []struct {
		preamble, header string
		factor           float64
		doubt            string
	}{
		{"", "Spd80m_kn,Spd80mStd_kn", knot, ""},
		{"", "Spd80m [kn],Spd80mStd [kn]", knot, ""},
		{"", "Spd80m (knots),Spd80mStd", knot, ""},
		{"", "Spd80m km/h,Spd80mStd km/h", 1 / 3.6, ""},
		{"", "Spd80m [km/hr],Spd80mStd [km/hr]", 1 / 3.6, ""},
		{"", "Spd80m [miles per hour],Spd80mStd", mph, ""},
		{"", "Spd80m (ft/s),Spd80mStd (ft/s)", 0.3048, ""},
		{"", "KN_Spd80m,KN_Spd80mStd", 1, ""},
		{"", "IceFree_Spd80m,IceFree_Spd80mStd", 1, ""},
		{"", "Alpha_Spd80m,Alpha_Spd80mStd", 1, ""},
		{"", "Spd80mS,Spd80mSStd", 1, ""},
		{"", "Spd80m [m s-1],Spd80mStd [m s**-1]", 1, ""},
		{"Speed units = mph\n", "Spd80m,Spd80mStd", mph, ""},
		{"Speed units = mph\n", "Spd80m [m/s],Spd80mStd [m/s]", 1, ""},
		{"Converted from knots\n", "Spd80m,Spd80mStd", 1, "Converted from knots"},
		{"", "Spd80m [Bft],Spd80mStd", 1, `"Bft"`},
		{"", "Spd80m (dm/s),Spd80mStd", 1, `"dm/s"`},
		{"", "Spd80m [nudos],Spd80mStd", 1, `"nudos"`},
	} {
		data := series(c.header, 20, func(i int) string { return fmt.Sprint(10+i, ",", 1+float64(i)/10) })
		climate := parse(t, append([]byte(c.preamble), data...), Options{}).Climate
		near(t, c.header, climate.Series.Speed[0], 10*c.factor, 1e-9)
		near(t, c.header+": the deviation", climate.Series.Sigma[0], c.factor, 1e-9)
		// Twenty records always leave the doubt of the missing seasons.
		if mentions(t, climate.Doubts, c.doubt); (len(climate.Doubts) > 1) != (c.doubt != "") {
			t.Errorf("%s: %v", c.header, climate.Doubts)
		}
	}
}

func TestTheHeightOfTheClimate(t *testing.T) {
	for _, c := range []struct {
		header        string
		opts          Options
		height, speed float64
		origin        plant.Origin
		doubts        int
	}{
		{"Spd40m,Spd10m", Options{HubHeight: 50}, 50, 8 * math.Sqrt(1.25), plant.Measured, 0},
		{"Spd40m,Spd10m", Options{HubHeight: 160}, 160, 16, plant.Extrapolated, 0},
		{"Spd40m,Other", Options{HubHeight: 160}, 40, 8, plant.Measured, 0},
		{"Spd40m,Other", Options{HubHeight: 160, ShearExponent: new(0.5)}, 160, 16, plant.Extrapolated, 0},
		{"Spd40m,Other", Options{Height: 160}, 160, 8 * math.Pow(4, 0.2), plant.Extrapolated, 1},
		{"Speed,Other", Options{HubHeight: 160}, 0, 8, plant.Measured, 0},
		{"Speed,Other", Options{HubHeight: 160, MeasurementHeight: 60}, 60, 8, plant.Measured, 0},
	} {
		data := series(c.header, 20, func(i int) string { return fmt.Sprint(8+i, ",", 4+float64(i)/2) })
		got := parse(t, data, c.opts).Climate
		if got.Height != c.height || got.HeightUnknown != (c.height == 0) || got.SpeedSource.Origin != c.origin ||
			math.Abs(got.Series.Speed[0]-c.speed) > 1e-9 || len(got.Doubts) != 1+c.doubts {
			t.Errorf("%+v: %g m/s at %g m, %v, %v", c, got.Series.Speed[0], got.Height, got.SpeedSource, got.Doubts)
		}
	}
}

func TestLoggersAndHeadersOfSeveralRows(t *testing.T) {
	const blocks = "Channel #\t1\nDescription\tNRG #40 Anem.\nHeight\t200 ft\nUnits\tmph\n\n" +
		"Channel #\t7\nDescription\t#200P Wind Vane\nHeight\t190 ft\nUnits\tdeg\n\n"
	for _, c := range []struct {
		preamble, header string
		height, speed    float64
	}{
		{strings.ReplaceAll(blocks, "\t", ","), "CH1Avg,CH1SD,CH7Avg", 60.96, 4.4704},
		{"Anemometer height: 60 m\nMast height: 82 m\n", "Speed,Speed SD,Dir", 60, 10},
		{",80 m,80 m,78 m\n", "Speed,Speed SD,Dir", 80, 10},
		{"HeaderSize=1\n", "80m Wind Speed (m/s),80m Wind Speed Dispersion (m/s),80m Wind Direction (°)", 80, 10},
	} {
		data := series(c.header, 20, func(i int) string { return fmt.Sprint(10+i, ",", 1+float64(i)/10, ",", 17*i) })
		got := parse(t, append([]byte(c.preamble), data...), Options{}).Climate
		near(t, c.header+": the height", got.Height, c.height, 1e-9)
		near(t, c.header+": the speed", got.Series.Speed[0], c.speed, 1e-9)
		near(t, c.header+": the deviation", got.Series.Sigma[0], c.speed/10, 1e-9)
		near(t, c.header+": the direction", got.Series.Direction[1], 17, 1e-9)
	}
}

func TestAnNRGExport(t *testing.T) {
	path := sharedtest.Path(t, "data/sites/logger/symphonie_meas.txt")
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	// The logger stood on a test bench, so its cup at 85 m reads its offset.
	got := parse(t, data, Options{}).Climate
	near(t, "the height", got.Height, 85, 0)
	near(t, "the speed", got.Series.Speed[0], 0.139, 0)
	for name, want := range map[string]role{
		"Ch13_Analog_40.00m_N_Avg_C": temperature, "Ch14_Analog_0.00m_N_Avg_hPa": pressure,
		"Ch13_Analog_40.00m_N_SD_C": unused, "Ch20_Analog_0.00m_N_Avg_W/sqm": unused,
	} {
		if got := describe(0, table.Column{Name: name}).role; got != want {
			t.Errorf("%s has the role %d, want %d", name, got, want)
		}
	}
}
