package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
	"github.com/load-response/lrm/site"
)

// sameFrequency, in Hz, is the difference that does not show in three decimals.
const sameFrequency = 0.0005

// supportSection compares the first natural frequencies with those of the rotor and the waves, if any are known.
func supportSection(p *page.Page, turbines []site.TurbineResult) {
	known := slices.DeleteFunc(slices.Clone(turbines), func(t site.TurbineResult) bool { return t.Support == nil })
	if len(known) == 0 {
		return
	}
	slices.SortStableFunc(known, func(a, b site.TurbineResult) int {
		return cmp.Compare(a.Support.Frequency, b.Support.Frequency)
	})
	p.Section("Support", "Support structure")
	p.Paragraph(supportSummary(known))
	if known[len(known)-1].Support.Frequency-known[0].Support.Frequency < sameFrequency {
		p.Charts(frequencyPlot(known, fullWidth))
		return
	}
	m := chart.Layout{
		Title:  "First frequency by position",
		Value:  chart.Axis{Label: "Frequency [Hz]"},
		Width:  halfWidth,
		Height: 380,
	}
	for _, t := range turbines {
		mark := chart.Turbine{Name: t.Name, X: t.X, Y: t.Y, Value: math.NaN(), Ringed: t.Name == known[0].Name}
		if t.Support != nil {
			mark.Value = t.Support.Frequency
			mark.Tip = fmt.Sprintf("%s: %.3f Hz", t.Name, t.Support.Frequency)
		}
		m.Turbines = append(m.Turbines, mark)
	}
	p.Charts(frequencyPlot(known, halfWidth), m.Draw())
}

func tooClose(t site.TurbineResult) bool {
	return t.Support.Resonance != nil && !t.Support.Resonance.Passed
}

// supportSummary takes the turbines in ascending order of frequency.
func supportSummary(turbines []site.TurbineResult) string {
	soft, stiff := turbines[0], turbines[len(turbines)-1]
	low, high := soft.Support.Frequency, stiff.Support.Frequency
	text := fmt.Sprintf("The first frequency is %.3f Hz, a period of %.1f s.", low, 1/low)
	if high-low >= sameFrequency {
		text = fmt.Sprintf("The first frequency runs from %.3f Hz (%s) to %.3f Hz (%s), periods of %s.",
			low, soft.Name, high, stiff.Name, periodRange(1/high, 1/low))
	}
	shortest := math.Inf(1)
	longest := 0.0
	var checked, failed int
	for _, t := range turbines {
		if period := t.Support.WavePeriod; period != nil {
			shortest = min(shortest, period[0])
			longest = max(longest, period[1])
		}
		if t.Support.Resonance != nil {
			checked++
		}
		if tooClose(t) {
			failed++
		}
	}
	if longest > 0 {
		text += " The waves' peak period is " + periodRange(shortest, longest) + "."
	}
	switch {
	case failed > 0:
		return text + fmt.Sprintf(" The frequency is too close to 1P or 3P at %d of %s.",
			failed, content.Count(len(turbines), "turbine"))
	case checked < len(turbines):
		return text + " The 1P and 3P bands are not checked at " + content.Count(len(turbines)-checked, "turbine") +
			", whose rotor speeds are not known."
	}
	return text + " The 1P and 3P bands are cleared with their margin."
}

// periodRange writes a range of periods, or one period if the two would look the same.
func periodRange(low, high float64) string {
	if high-low < 0.05 {
		return fmt.Sprintf("%.1f s", low)
	}
	return fmt.Sprintf("%.1f to %.1f s", low, high)
}

// frequencyPlot draws each turbine over its own bands, since types and sea states may differ.
func frequencyPlot(turbines []site.TurbineResult, width float64) chart.Drawing {
	const maxNamed = 30
	plot := chart.Plot{Title: "First frequency against rotor and waves", Width: width, Height: 380,
		X: chart.Axis{Label: "Turbines, the softest first"}, Y: chart.Axis{Label: "Frequency [Hz]"}}
	first := 1.0
	if len(turbines) <= maxNamed {
		first, plot.X.Label = 0, ""
		for _, t := range turbines {
			plot.X.Levels = append(plot.X.Levels, t.Name)
		}
	}
	// Each rotor band is drawn twice, the second time with its margin. The waves have a line at each end.
	series := []chart.Series{
		{Name: "1P", Style: chart.Band, Colour: chart.Orange},
		{Style: chart.Band, Colour: chart.Orange},
		{Name: "3P (pale: margin)", Style: chart.Band, Colour: chart.Purple},
		{Style: chart.Band, Colour: chart.Purple},
		{Name: "Wave peak", Style: chart.Dashed, Colour: chart.Green},
		{Style: chart.Dashed, Colour: chart.Green},
		{Name: "Load model", Colour: chart.Grey},
		{Name: "First frequency", Style: chart.Dots, Colour: chart.Blue},
		{Name: "Too close", Style: chart.Dots, Colour: chart.Red},
	}
	rotor := series[:4]
	waves := series[4:6]
	model := &series[6]
	dots := series[7:]
	for i, t := range turbines {
		x := first + float64(i)
		s := t.Support
		if r := s.Resonance; r != nil {
			for k, band := range [][2]float64{r.OneP, r.BladePassing} {
				extendBand(&rotor[2*k], x, band[0], band[1])
				extendBand(&rotor[2*k+1], x, band[0]*(1-r.Margin), band[1]*(1+r.Margin))
			}
		}
		if s.WavePeriod != nil {
			for k, period := range s.WavePeriod {
				extendBand(&waves[k], x, 1/period, 0)
			}
		}
		if s.ModelFrequency > 0 && !s.InLoads {
			extendBand(model, x, s.ModelFrequency, 0)
		}
		dot := &dots[0]
		if tooClose(t) {
			dot = &dots[1]
		}
		dot.X = append(dot.X, x)
		dot.Y = append(dot.Y, s.Frequency)
	}
	plot.Series = slices.DeleteFunc(series, func(s chart.Series) bool { return len(s.X) == 0 })
	return plot.Draw()
}

// extendBand continues a band from low to high, or a line at low, across the turbine at x.
func extendBand(s *chart.Series, x, low, high float64) {
	lows := &s.Y
	n := len(s.X)
	if s.Style == chart.Band {
		lows = &s.Low
	}
	if n > 0 && (*lows)[n-1] == low && (s.High == nil || s.High[n-1] == high) {
		s.X[n-1] = x + 0.5
		return
	}
	s.X = append(s.X, x-0.5, x+0.5)
	*lows = append(*lows, low, low)
	if s.Style == chart.Band {
		s.High = append(s.High, high, high)
	}
}
