package windio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/load-response/lrm/site/plant"
)

// week returns the plant of a week of ten-minute records, each of which a function may change.
func week(t *testing.T, change func(i int, direction, ti *float64)) *plant.Plant {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	var times, speeds, directions, intensities []string
	for i := range 7 * 144 {
		speed := 10 + 4*math.Sin(float64(i)/30) + random.Float64()
		direction, ti := math.Mod(float64(i)+20*random.Float64(), 360), 0.08+0.04*random.Float64()
		change(i, &direction, &ti)
		times = append(times, time.Unix(1.7e9+600*int64(i), 0).UTC().Format(time.RFC3339))
		speeds = append(speeds, fmt.Sprint(speed))
		directions = append(directions, strings.Replace(fmt.Sprint(direction), "NaN", "null", 1))
		intensities = append(intensities, fmt.Sprint(ti))
	}
	list := func(values []string) string { return strings.Join(values, ", ") }
	text := fmt.Sprintf("wind_resource: {time: [%s], wind_speed: [%s], wind_direction: [%s], %s: [%s]}",
		list(times), list(speeds), list(directions), intensity, list(intensities))
	p, err := Parse("f", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestASeriesGetsQualityControl(t *testing.T) {
	p := week(t, func(int, *float64, *float64) {})
	c := p.Climate
	if ti := c.Conditions["ti"]; math.Abs(ti.At(90, 10)-0.1) > 0.01 || ti.Source.Origin != plant.Measured ||
		c.Height != 0 || !c.HeightUnknown || c.Coverage == nil || len(c.Doubts) != 1 || bearing(p) != nil {
		t.Error(ti.Source, c.Height, c.Doubts, p.Unused)
	}
	if strings.Contains(fmt.Sprint(p.Notes, c.SpeedSource), " 1 m") {
		t.Error(p.Notes, c.SpeedSource)
	}
	p = week(t, func(i int, direction, _ *float64) {
		if i > 500 {
			*direction = 0
		}
	})
	if !strings.Contains(fmt.Sprint(p.Caveats), "wind_direction is stuck") {
		t.Error(p.Caveats)
	}
	c = week(t, func(i int, direction, ti *float64) {
		if *ti = 0.1; i%2 == 0 {
			*direction = math.NaN()
		}
	}).Climate
	if _, hasDeviation := c.Conditions[plant.TIStd]; hasDeviation || len(c.Series.Speed) != 7*144 ||
		c.Conditions["ti"].At(0, 10) != 0.1 || c.UnknownDirection.IsZero() {
		t.Error(c.Conditions, len(c.Series.Speed))
	}
}

func TestASeriesInPercentIsDoubted(t *testing.T) {
	p, err := Parse("f", []byte("{time: [0, 1], wind_speed: [9, 9], wind_direction: [0, 5], ti: [12, 12]}"), Options{})
	if err != nil || p.Climate.Conditions["ti"].At(0, 9) != 0.12 || len(p.Climate.Doubts) != 2 {
		t.Error(p, err)
	}
}
