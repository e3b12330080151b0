package main

import (
	"bytes"
	"fmt"
	"math"

	"github.com/load-response/lrm/site"
)

// Sizes in pixels.
const (
	panelSize = 440.0
	border    = 30.0
	heading   = 50.0
)

// draw returns an SVG picture of a farm before and after, side by side.
func draw(l limits, before, after *site.Result) []byte {
	low, high := l.boundary[0], l.boundary[0]
	for _, p := range l.boundary {
		low = point{min(low.x, p.x), min(low.y, p.y)}
		high = point{max(high.x, p.x), max(high.y, p.y)}
	}
	scale := (panelSize - 2*border) / max(high.x-low.x, high.y-low.y)
	place := func(x, y float64) (float64, float64) {
		return border + scale*(x-low.x), heading + border + scale*(high.y-y)
	}

	var svg bytes.Buffer
	height := heading + 2*border + scale*(high.y-low.y) + 20
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %.0f %.0f" `+
		`font-family="sans-serif" text-anchor="middle">`+"\n", 2*panelSize, height)
	fmt.Fprintln(&svg, `<rect width="100%" height="100%" fill="white"/>`)
	titles := []string{"Before", "After"}
	for i, result := range []*site.Result{before, after} {
		fmt.Fprintf(&svg, `<g transform="translate(%.0f)">`+
			`<text x="%.0f" y="32" font-size="17">%s: worst load index %s</text>`+"\n",
			float64(i)*panelSize, panelSize/2, titles[i], site.FormatIndex(result.Verdict.LoadIndex))
		fmt.Fprint(&svg, `<polygon fill="#f1f5f9" stroke="#64748b" points="`)
		for _, p := range l.boundary {
			x, y := place(p.x, p.y)
			fmt.Fprintf(&svg, "%.1f,%.1f ", x, y)
		}
		fmt.Fprintln(&svg, `"/>`)
		for _, turbine := range result.Turbines {
			colour := "#1d6fa5"
			if !turbine.Suitable {
				colour = "#c2410c"
			}
			x, y := place(turbine.X, turbine.Y)
			fmt.Fprintf(&svg, `<circle cx="%.1f" cy="%.1f" r="18" fill="%s"/>`+
				`<text x="%[1]f" y="%[2]f" dy="4" font-size="11" fill="white">%.3[4]f</text>`+"\n", x, y,
				colour, turbine.LoadIndex)
		}
		fmt.Fprintln(&svg, "</g>")
	}
	drawRose(&svg, before.Turbines[0].Rose, point{panelSize - 10, heading + 25})
	fmt.Fprintf(&svg, `<text x="%.0f" y="%.0f" font-size="12" fill="#475569">`+
		"Each turbine's highest load index with the sharp wake: blue is suitable, orange is not. North is up."+
		"</text>\n</svg>\n", panelSize, height-10)
	return svg.Bytes()
}

func drawRose(svg *bytes.Buffer, rose []site.RoseSector, centre point) {
	var most float64
	for _, sector := range rose {
		most = max(most, sector.Frequency)
	}
	for _, sector := range rose {
		fmt.Fprintf(svg, `<polygon fill="#94a3b8" stroke="white" points="%.1f,%.1f`, centre.x, centre.y)
		for _, side := range []float64{-0.5, 0.5} {
			sin, cos := math.Sincos((sector.Direction + side*sector.Width) * math.Pi / 180)
			radius := 45 * sector.Frequency / most
			fmt.Fprintf(svg, " %.1f,%.1f", centre.x+radius*sin, centre.y-radius*cos)
		}
		fmt.Fprintln(svg, `"/>`)
	}
	fmt.Fprintf(svg, `<text x="%.0f" y="%.0f" font-size="11" fill="#475569">wind rose</text>`+"\n",
		centre.x-5, centre.y-26)
}
