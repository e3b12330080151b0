package ingest

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/series"
)

func TestTheWindIsHorizontal(t *testing.T) {
	for _, names := range []string{"Wind1VelX Wind1VelY", "WindVxi WindVyi", "WindHubVelX WindHubVelY"} {
		for _, degrees := range []float64{0, 8, -30, 90, 180} {
			// Along the wind 9 and 11 m/s take turns each second, and across it 3 and -3 m/s each half second.
			sin, cos := math.Sincos(degrees * math.Pi / 180)
			text := "Time M " + names + "\n(s) (kNm) (m/s) (m/s)\n"
			for i := range 40 {
				along, across := float64(9+i/2%2*2), float64(3-i%2*6)
				text += fmt.Sprintf("%g %d %g %g\n", float64(i)/2, i%2, along*cos-across*sin, along*sin+across*cos)
			}
			c := expect(t, Spec{Loads: loadM(), Gusts: true}, write(t, "a.out", text), nil,
				"Run,U [m/s],Sigma [m/s],M DEL m=4 [kNm],Realised gusts [m/s]\na,10,1,1,2")
			if told := strings.Contains(fmt.Sprint(c.Notes), "at an angle"); told != (degrees != 0) {
				t.Errorf("%s at %g degrees: %q", names, degrees, c.Notes)
			}
		}
	}
}

func TestComponentsOfHAWC2(t *testing.T) {
	var available []series.Channel
	for _, description := range []string{
		"Vx, gl. coo, of gl. pos 0.00, 0.00, -15.00", "Vy, nonr. rotor coo, of gl. pos 0.00, 0.00, -90.00",
		"Vx, gl. coo, of gl. pos 0.00, 0.00, -90.00", "Vy, gl. coo, of gl. pos 0.00, 0.00, -90.00",
	} {
		available = append(available, series.Channel{Name: "WSP gl.", Description: "Free wind speed " + description})
	}
	if along, across := hubWind(available), crossWind(available, available[3]); along != 3 || across != 2 {
		t.Errorf("got the channels %d and %d", along, across)
	}
}

func TestWeightsAndParkedRunsAreNoSeeds(t *testing.T) {
	withPower := func(size float64, kW string) string {
		return strings.NewReplacer("Spare", "GenPwr", "(-)", "(kW)", "NaN", kW).Replace(wave("kNm", size, 10))
	}
	files := write(t, "a.out", withPower(10, "900"), "b.out", withPower(10, "900"), "c.out", withPower(1, "0"),
		"design.csv", "Run,U [m/s],Probability\na,10,0.5\nb,10,0.3\nc,10,0.2\n")[:3]
	spec, runs := Spec{Loads: loadM(), Aggregate: true}, readDesign(t, "design.csv")
	expect(t, spec, files, runs, "Run,Seeds,U [m/s],M DEL m=4 [kNm]\na,2,10,10\nc,1,10,1")
	c, err := spec.Ingest(t.Context(), files, Options{Design: runs, Check: true})
	if err != nil || !strings.Contains(fmt.Sprint(c.Warnings), "parked or idling in 1 of 3 runs: c (0 MW)") {
		t.Errorf("got %v, %v", c, err)
	}
	spec.Inputs = []string{"U", "Probability"}
	if _, err := spec.Ingest(t.Context(), files, Options{Design: runs}); err == nil {
		t.Error("a probability became an input")
	}
}
