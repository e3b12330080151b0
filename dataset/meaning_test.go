package dataset_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models"
)

// A reading is a case of loading. In its texts, " +++ " separates files, and "name: " starts a file with that name.
type reading struct {
	texts string
	spec  dataset.Spec
	want  []string
}

func wohler(m float64) dataset.Spec { return dataset.Spec{Rules: []dataset.Rule{{Wohler: m}}} }

func (r reading) files(t *testing.T) (all []dataset.File) {
	for i, text := range strings.Split(r.texts, " +++ ") {
		name := string(rune('a'+i)) + ".csv"
		if own, rest, _ := strings.Cut(text, ": "); strings.HasSuffix(own, ".txt") {
			name, text = own, rest
		}
		all = append(all, dataset.File{Path: sharedtest.File(t, name, strings.ReplaceAll(text, " / ", "\n"))})
	}
	return all
}

func checkReadings(t *testing.T, cases map[string]reading) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			c.spec.Files = c.files(t)
			wantAll(t, describe(dataset.Load(c.spec)), c.want...)
		})
	}
}

func want(parts ...string) []string { return parts }

// The converted values follow from DEL(f) = DEL(f₀)·(f₀/f)^(1/m): 16 times the cycles halve a DEL with m = 4.
func TestWhatHeadersSay(t *testing.T) {
	timed := dataset.Spec{Rules: wohler(4).Rules, Duration: 600}
	checkReadings(t, map[string]reading{
		"an exponent beats a general one": {"U,DEL_4_Tower,Flap_m12,Edge / 4,1,2,3", wohler(10),
			want("DEL_4_Tower=del4 Flap_m12=del12 Edge=del10;", "DEL_4_Tower keeps m = 4")},
		"and a pattern": {"U,Root (m=10) / 4,1", dataset.Spec{Rules: []dataset.Rule{{Pattern: "R*", Wohler: 4}}},
			want("=del10;")},
		"counted DELs": {"U,DEL_1,DEL_2,DEL_3 / 4,1,2,3", wohler(10), want("DEL_2=del10 DEL_3=del10")},
		"in brackets": {"U,\"Flap [kNm, m=10]\",Edge [kNm] [m=8] / 4,1,2", wohler(4),
			want("Flap [kNm]=del10 Edge [kNm]=del8")},
		"N_eq alone":    {"U,Flap DEL m=10 Neq=1e7 / 4,1", wohler(4), want("nothing says what time", "{duration ")},
		"N_eq and time": {"U,a Neq=1200 / 4,1", timed, want("Frequency:2 ", "N_eq = 1200 in 600 s: a")},
		"N_eq of 600":   {"U,a Neq=600 / 4,1", wohler(4), want("Frequency:1 ", "(assumed)")},
		"N_eq in years": {"U,a DEL Neq=630720 20 years / 4,1", wohler(4), want("Frequency:0.001 ")},
		"N_eq and a stated frequency": {"U,a Neq=1200 / 4,1", dataset.Spec{Rules: timed.Rules, Frequency: 2},
			want("Frequency:2 ")},
		"two frequencies": {"U,a DEL 16Hz,b DEL 1Hz / 4,3,3", wohler(4), want("Frequency:1 ", "y[6 3]")},
		"N_eq in a column": {"U,Neq,Duration [min],a / 4,9600,10,3 / 5,600,10,3", wohler(4),
			want("out: a=del4;", "y[6 3]")},
		"one of two states it": {"U,a DEL 2Hz,b / 4,3,3", wohler(4), want("no N_eq or frequency is stated for b")},
		"amplitude":            {"U,a DEL amplitude / 4,3", wohler(4), want("a DEL range=del4", "y[6]", "doubled")},
		"not understood":       {"U,DEL_Tower_4,b R=0 / 4,1,2", wohler(10), want(`"4" is not under`, `"R=0" is not`)},
		"units in names": {"Spd_kn,TI_pct,Flap_kNm,Power_MW / 10,12,1,2", wohler(4),
			want("Spd_kn [kn]=wind_speed TI_pct [pct]=ti; out: Flap_kNm [kNm]=del4 Power_MW [MW]=mean0power")},
		"stacked with units in names": {"U,a_kNm / 4,1 +++ U,a_kNm [MNm] / 5,2", wohler(4), want("y[1 2000]")},
		"preamble": {"# DELs in kNm with m = 10; Neq = 1200 / # Run length: 10 min / # Speed unit: km/h / " +
			"U,a,Power / 36,1,2", wohler(4),
			want("U [km/h]=wind_speed; out: a [kNm]=del10 Power=mean0power; {Frequency:2 ")},
		"preamble by component": {"# m=4 for the tower, m=10 for the blades / U,TwrBsMyt,RootMyb1,Shaft / 4,1,2,3",
			wohler(5), want("TwrBsMyt=del4 RootMyb1=del10 Shaft=del5")},
		"preamble in conflict": {"# m=4 / # m=10 / U,a / 4,1", wohler(5), want("a=del5", "is not understood")},
		"a sampling rate is no N_eq": {"# DELs, sampled at 50 Hz / # Tower frequency 0.3 Hz / U,a / 4,1", wohler(4),
			want("Frequency:0 ")},
		"stacked with two exponents": {"# m=4 / U,a / 4,1 +++ # m=10 / U,a / 5,1", dataset.Spec{},
			want("cannot be stacked")},
		"other frequencies": {"# DELs of a floater with pitch mode at 0.035 Hz / # DELs from 50 Hz time series / " +
			"# DEL catalogue, tower frequency 0.25 Hz / U,a / 4,1", wohler(4), want("Frequency:0 ", "warnings: .")},
		"a frequency above": {
			"# Equivalent load frequency (Hz): 0.0158 / U,a / 4,1", wohler(4), want("Frequency:0.0158 "),
		},
		"a frequency before": {"# 2 Hz DELs / U,a / 4,1", wohler(4), want("Frequency:2 ")},
		"a frequency after":  {"# DELs at 2 Hz, m=5 / U,a / 4,1", wohler(4), want("a=del5; {Frequency:2 ")},
		"exponents in one line": {"# Wöhler exponents: 10 (blade), 4 (tower) / U,Flap,Tower / 4,1,2", wohler(5),
			want("Flap=del10 Tower=del4")},
		"exponents after their parts": {"# Blades m=10 Tower m=4 / U,Flap,Tower / 4,1,2", wohler(5),
			want("Flap=del10 Tower=del4")},
		"an exception": {"# m=10 except tower (m=4) / U,Flap,Tower / 4,1,2", wohler(5),
			want("Flap=del5 Tower=del5", "not understood")},
		"numbers that are no exponents": {"# DEL 10 MW turbine / # Rotor mass m = 12 t / U,DEL_10,DEL_17 / 4,1,2",
			wohler(4),
			want("DEL_10=del4 DEL_17=del4")},
		"half ranges": {"# DELs are half ranges / U,a / 4,3", wohler(4), want("y[6]")},
		"other amplitudes": {"# DEL = range, i.e. twice the amplitude / # DELs, wave amplitude 2 m / U,a / 4,3",
			wohler(4), want("y[3]")},
		"N_eq for each part":    {"U,Neq_flap,Neq_tower,Flap,Tower / 4,600,9600,3,3", timed, want("y[3 6]")},
		"N_eq for each channel": {"U,Channel,Neq,DEL / 4,a,600,3 / 4,b,9600,3", timed, want("y[3 6]")},
		"a row of exponents":    {"Run,U,a,b / m,,4,10 / r1,4,1,2", wohler(5), want("1 rows", "a=del4 b=del10")},
	})
}

func TestRolesFromNamesAndValues(t *testing.T) {
	var grid, parked strings.Builder
	for i := range 24 {
		u := 4 + 0.83*float64(i)
		fmt.Fprintf(&grid, " / %.2f,%d,%d,%d", u, 100+i*i, i*7%3, i/8)
		power := min(u*u*u, 1500)
		if i == 15 {
			power = 0
		}
		fmt.Fprintf(&parked, " / %.2f,%d,%g", u, 100+i, power)
	}
	checkReadings(t, map[string]reading{
		"yaw":       {"U,a,Yaw / 4,1,-10 / 5,2,20.5", wohler(4), want("in: U=wind_speed Yaw=yaw_error; out: a=del4;")},
		"a heading": {"U,a,Yaw [deg] / 4,1,10 / 5,2,270", wohler(4), want("Yaw [deg]=; out: a=del4;")},
		"a yaw moment": {"U,Yaw [kNm],Yaw_moment / 4,1,10 / 5,2,20", wohler(4),
			want("out: Yaw [kNm]=del4 Yaw_moment=del4;")},
		"derating": {"U,a,Derating [%] / 4,1,81.5 / 5,2,93", wohler(4), want("Derating [%]=; out: a=del4;")},
		"a few values": {"U,a,k,stage" + grid.String(), wohler(4),
			want("in: U=wind_speed k=; out: a=del4 stage=del4;")},
		"signals": {"U,a,RotSpeed,BldPitch1,b [deg],GenTq / 4,1,2,3,4,5", wohler(4),
			want("a=del4 RotSpeed=mean0 BldPitch1=mean0 b [deg]=mean0 GenTq=del4")},
		"damage": {"U,Tower damage,Damage equivalent load / 4,1,2", wohler(4),
			want("Tower damage=del1 Damage equivalent load=del4", "damage in 600 s (assumed), summed linearly")},
		"damage of runs of two lengths": {"U,Duration,damage / 4,600,1 / 5,1200,1", wohler(4), want("y[1 0.5]")},
		"a rate of damage": {
			"U,damage [1/s] / 4,1", wohler(4), want("out: damage=del1;", "damage in 1 s,"),
		},
		"loads with a statistic's name": {"U,MaxChord Mflap,Stress range,Sigma [MPa],Tower_max / 4,1,2,3,4", wohler(4),
			want("MaxChord Mflap=del4 Stress range=del4 Sigma [MPa]=del4;", "Tower_max is left out")},
		"a moment named M": {"U,M / 4,5 / 5,6 / 6,8", wohler(4), want("3 rows", "out: M=del4;")},
		"probability": {"U,Probability,TI,a / 4,0.3,0.1,1 / 5,0.7,0.2,2", wohler(4),
			want("in: U=wind_speed TI=ti; out: a=del4;", "training weights no run")},
		"statistics": {"mean_Wind1VelX,std_Wind1VelX,max_Wind1VelX,mean_Twr,max_Twr,DEL_Twr / 4,1,7,2,3,4", wohler(4),
			want("mean_Wind1VelX=wind_speed std_Wind1VelX=sigma; out: mean_Twr=mean0 DEL_Twr=del4;")},
		"set and measured wind": {"U,TI,mean_Wind1VelX,std_Wind1VelX,DEL_Twr / 4,0.1,4.1,0.4,4", wohler(4),
			want("in: U=wind_speed TI=ti; out: DEL_Twr=del4;")},
		"over seeds": {
			"U,TBMy_mean,TBMy_std / 4,10,1", wohler(4), want("out: TBMy_mean=del4;", "averaged over seeds"),
		},
		"horizontal wind": {"mean_Wind1VelX,mean_Wind1VelY,DEL_Twr / 4,3,1", wohler(4), want("x[5]")},
		"no data": {"U,a,Power [kW] / 4,100,-5 / 5,9999,-999 / 6,120,5000", wohler(4),
			want("y[100 -5 NaN NaN 120 5000]", "-999, which is taken to mean no data, first at", "a.csv:3")},
		"999 among its like":  {"U,a / 4,700 / 5,999 / 6,1200", wohler(4), want("y[700 999 1200]")},
		"no data in an input": {"U,Shear,a / 4,0.1,1 / 5,-999,2", wohler(4), want("a.csv:3: column Shear: -999")},
		"parked":              {"U,a,Power" + parked.String(), wohler(4), want("23 rows", "parked", "a.csv:17")},
		"parked by an input": {"U,Mode,a,Power / 8,run,5,9 / 12,run,6,15 / 16,run,7,15 / 8,park,1,0 / 12,park,1,0",
			wohler(4), want("5 rows")},
		"no power at cut-in": {"U,a,Power / 3,1,0 / 3,1,2 / 8,2,900 / 12,3,1500", wohler(4), want("4 rows")},
	})
}

func TestShapes(t *testing.T) {
	const byExponent = "U,m,a,Power / 4,4,1,7 / 4,10,2,7 / 8,4,3,9 / 8,10,4,9"
	const hawc2 = "stats_mean.txt: Statistics: mean. No. files: 2. / File 15 19 / r1.dat 5.1 -70 / " +
		"r2.dat 20.3 -90 +++ stats_del4.txt: Statistics: del4. No. files: 2. / " +
		"File 15 19 / r2.dat 3.5 40 / r1.dat 1.5 30"
	selFile := sharedtest.File(t, "r1.sel", "  Scans    Channels    Time [sec]      Format\n"+
		"     800     28        20.000       BINARY\n"+
		"    15      WSP gl. coo.,Vy                m/s        Free wind speed Vy\n"+
		"    19      Mx coo: tower                  kNm        tower base\n")
	checkReadings(t, map[string]reading{
		"a row for each exponent": {byExponent, wohler(10),
			want("in: U=wind_speed; out: Power=mean0power a=del10;", "x[4 8] y[7 2 9 4]")},
		"all exponents":        {byExponent, dataset.Spec{}, want("a m=4=del4 a m=10=del10", "y[7 1 2 9 3 4]")},
		"an exponent it lacks": {byExponent, wohler(5), want("a m=4=del4 a m=10=del10", "keeps m = 4")},
		"filtered by exponent": {byExponent, dataset.Spec{Filter: "m == 4"}, want("out: a=del4 Power", "y[1 7 3 9]")},
		"exponents by name": {"U,m,a,b / 4,4,1,2 / 4,10,3,4", dataset.Spec{
			Rules: []dataset.Rule{{Pattern: "a", Wohler: 10}, {Wohler: 4}},
		}, want("b=del4 a=del10", "y[2 3]")},
		"constant exponents": {"U,m_tower,m_blade,TwrBsMyt,RootMyb1 / 4,4,10,1,2", wohler(5),
			want("in: U=wind_speed; out: TwrBsMyt=del4 RootMyb1=del10;")},
		"a row for each channel": {"Run,U,Gain,Channel,Unit,m,DEL / r1,4,0.3,Flap,kNm,10,1 / " +
			"r2,4,0.7,Tower,MNm,4,4 / r1,4,0.3,Tower,MNm,4,2 / r2,4,0.7,Flap,kNm,10,3",
			dataset.Spec{Inputs: []string{"U", "Gain"}},
			want("Flap [kNm]=del10 Tower [MNm]=del4;", "x[4 0.3 4 0.7] y[1 2 3 4]")},
		"a channel that a run lacks": {"U,Sensor,Value / 4,a,1 / 4,b,2 / 8,a,3", wohler(4), want("y[1 2 3 NaN]")},
		"seeds without ids": {
			"U,Sensor,Value / 4,a,1 / 4,b,2 / 4,a,3 / 4,b,4", wohler(4), want("x[4 4] y[1 2 3 4]"),
		},
		"melted": {"case,channel,stat,value / 1,Wind1VelX,mean,8 / 1,Wind1VelX,std,1 / 1,Twr,DEL,5 / " +
			"2,Wind1VelX,mean,9 / 2,Wind1VelX,std,2 / 2,Twr,DEL,6", wohler(4),
			want("Wind1VelX mean=wind_speed Wind1VelX std=sigma; out: Twr DEL=del4;", "x[8 1 9 2] y[5 6]")},
		"HAWC2's statistics by channel": {",filename,ichan,names,units,mean,99%,del4 / " +
			"0,r1,1,\"WSP gl. coo.,Vy\",m/s,8,9, / 1,r1,2,Mx coo: tower,kNm,50,70,5 / " +
			"2,r1,3,Mx coo: tower,kNm,5,7,1 / " +
			"3,r2,1,\"WSP gl. coo.,Vy\",m/s,12,14, / 4,r2,2,Mx coo: tower,kNm,60,80,6 / 5,r2,3,Mx coo: tower,kNm,6,8,2",
			dataset.Spec{}, want("=wind_speed; out: Mx coo: tower #2 mean [kNm]=mean0 Mx coo: tower #2 del4 [kNm]=del4",
				"x[8 12] y[50 5 5 1 60 6 6 2]")},
		"joined on two keys": {"Run,Turbine,U / 1,1,4 / 1,2,5 / 2,1,6 / 2,2,7 +++ " +
			"RunNumber,Turbine,a / 2,1,30 / 2,2,40 / 1,1,10 / 1,2,20", wohler(4),
			want("in: U=wind_speed; out: a=del4;", "x[4 5 6 7] y[10 20 30 40]", "Turbine varies")},
		"joined on the inputs": {"U,a / 4,1 / 7.5,2 +++ U;b / 7,50;4 / 4;3 +++ U,c / 4,5 / 7.5,6", wohler(4),
			want("y[1 3 5 2 4 6]")},
		"one input for several seeds": {"Case,U / A,4 / B,8 +++ Case,Seed,a / B,1,3 / A,1,1 / A,2,2", wohler(4),
			want("x[4 4 8] y[1 2 3]")},
		"joined on an index": {",U / a,4 / b,5 +++ ,y / b,2 / a,1", wohler(4), want("x[4 5] y[1 2]")},
		"results in batches": {"Run,U / 1,4 / 2,5 / 3,6 +++ Run,a / 1,1 / 3,3 +++ Run,a / 2,2", wohler(4),
			want("x[4 6 5] y[1 3 2]", "warnings: .")},
		"two units for a channel": {"U,Channel,Unit,DEL / 4,a,kNm,1 / 4,b,kNm,1 / 5,a,MNm,1", wohler(4),
			want("a.csv:4: column Unit")},
		"two pairs of files": {"Run,U / 1,4 / 2,5 +++ Run,U / 1,6 / 2,7 +++ Run,a / 1,1 / 2,2 +++ Run,a / 1,3 / 2,4",
			wohler(4), want("x[4 5 6 7] y[1 2 3 4]")},
		"joined with an exponent each": {"# m=4 / U,a / 4,1 +++ # m=10 / U,b / 4,2", dataset.Spec{},
			want("a=del4 b=del10")},
		"pandas": {"channel,Wind,Wind,Twr,Twr / stat,mean,std,mean,DEL / case,,,, / 0,8,1,50,5 / 1,9,2,60,6", wohler(4),
			want("Wind mean=wind_speed Wind std=sigma; out: Twr mean=mean0 Twr DEL=del4;", "y[50 5 60 6]")},
		"numbered": {"File 15 17 / r0 4.5 420 / r1 21.5 800", wohler(4), want("legend", "15 has values like a wind")},
		"numbered, by name": {"File 15 17 / r0 4.5 420 / r1 21.5 800", dataset.Spec{Inputs: []string{"15"}},
			want("in: 15=wind_speed; out: 17=0;")},
		"a legend above": {"# 1: Wind speed [m/s] / # 2 = Tower DEL m=4 [kNm] / File ch1 ch2 / r0 4.5 420",
			dataset.Spec{Outputs: []string{"ch2"}}, want("Wind speed [m/s]=wind_speed; out: Tower [kNm]=del4;")},
		"a file for each statistic": {hawc2, dataset.Spec{Legend: selFile},
			want("Vy mean [m/s]=wind_speed; out: Mx coo: tower mean [kNm]=mean0", "Mx coo: tower [kNm]=del4",
				"x[5.1 20.3] y[-70 1.5 30 -90 3.5 40]")},
		"by the files' names": {"loads_m4.txt: U,a / 4,1 / 5,2 +++ loads_m10.txt: U,a / 4,3 / 5,4", dataset.Spec{},
			want("a m=4=del4 a m=10=del10", "y[1 3 2 4]")},
	})
}

func TestSheetsOfStatisticsWithALegend(t *testing.T) {
	book := excelize.NewFile()
	for name, rows := range map[string][][]any{
		"Mean":    {{"File", 1, 2}, {"r1", 5.5, -70}, {"r2", 20.5, -90}},
		"DEL m=4": {{"File", 1, 2}, {"r1", 1.5, 30}, {"r2", 3.5, 40}},
		"Legend":  {{"No", "Name", "Unit"}, {1, "Wind speed", "m/s"}, {2, "Tower", "kNm"}},
	} {
		_, _ = book.NewSheet(name)
		for i, row := range rows {
			_ = book.SetSheetRow(name, fmt.Sprint("A", i+1), &row)
		}
	}
	path := t.TempDir() + "/loads.xlsx"
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	spec := dataset.Spec{Files: dataset.Files(path), Outputs: []string{"Tower DEL m=4"}}
	wantAll(t, describe(dataset.Load(spec)), "out: Tower [kNm]=del4;", "x[5.5 20.5] y[30 40]")
}

func TestValidationReadsAsTrainingDoes(t *testing.T) {
	for _, r := range []reading{
		{texts: "U,m,a / 4,4,1 / 4,10,2 / 8,4,3 / 8,10,4", spec: wohler(10)},
		{texts: "U,m,a / 4,4,1 / 4,10,2 / 8,4,3 / 8,10,4"},
		{texts: "# m=4, Neq=1200, T=600 s / U,a amplitude,damage / 4,1,2 / 8,3,4"},
	} {
		r.spec.Files = r.files(t)
		trained, err := dataset.Load(r.spec)
		if err != nil {
			t.Fatal(err)
		}
		info := models.Info{Inputs: trained.Inputs, Outputs: trained.Outputs, Convention: trained.Convention}
		again, err := dataset.LoadFor(info, dataset.Spec{Files: r.spec.Files})
		wantAll(t, describe(again, err), fmt.Sprint("x", trained.X(), " y", trained.Y()))
	}
}

// The prepared table of the same runs was made with pandas from the two originals.
func TestWakeOriginalsGiveThePreparedTable(t *testing.T) {
	const folder = "data/catalogues/wake/"
	spec := wohler(4)
	spec.Outputs = []string{"TwrBsMyt", "TwrBsMxt"}
	load := func(names ...string) *dataset.Catalogue {
		spec.Files = nil
		for _, name := range names {
			spec.Files = append(spec.Files, dataset.File{Path: sharedtest.Path(t, folder+name)})
		}
		c, err := dataset.Load(spec)
		if err != nil {
			t.Fatal(err)
		}
		return c
	}
	sums := func(c *dataset.Catalogue) (sum float64) {
		x, y := c.X(), c.Y()
		for row := range c.Rows() {
			sum += x[row*len(c.Inputs)]*y[2*row] + x[row*len(c.Inputs)+1]*y[2*row+1]
		}
		return sum
	}
	originals, prepared := load("DWMwakeInputData.txt", "TowerFatigueDataTable.txt"), load("train.csv", "test.csv")
	wantAll(t, describe(originals, nil), "4096 rows; in: meanU=wind_speed Ti [%]=ti alpha=shear HFlowAng= "+
		"distBetweenWTG=; out: TwrBsMyt=del4 TwrBsMxt=del4;")
	if got, want := sums(originals), sums(prepared); math.Abs(got/want-1) > 1e-12 {
		t.Errorf("the sum of inputs times loads is %g, want %g", got, want)
	}
}

func FuzzShapes(f *testing.F) {
	f.Add("# m=4\nRun,U,Channel,m,DEL\n1,4,a,4,1\n1,4,b,10,2\n", "RunNo,TI,Power\n1,0.1,5\n", "1, Wind [m/s]")
	f.Add("Statistics: mean\nFile 1 2\nr1 5 6\n", "Statistics: del4\nFile 1 2\nr1 7 8\n", "Channel: 1\nHeight: 80")
	f.Fuzz(func(t *testing.T, first, second, legend string) {
		spec := wohler(4)
		spec.Files = dataset.Files(sharedtest.File(t, "a", first), sharedtest.File(t, "b", second))
		if legend != "" {
			spec.Legend = sharedtest.File(t, "legend", legend)
		}
		c, err := dataset.Load(spec)
		if err == nil && strings.Contains(fmt.Sprint(c.X(), c.Y(), c.Convention), "Inf") {
			t.Fatal(describe(c, nil))
		}
	})
}
