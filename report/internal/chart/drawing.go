// Package chart draws small SVG charts that need no script, font or style sheet. Its colours are safe for
// colour-blind readers. Every important difference is also shown by shape or dash, so that it survives printing in
// grey. Lengths are in pixels.
package chart

import (
	"encoding/xml"
	"fmt"
	"math"
	"strings"
	"unicode"
)

// A Drawing is a finished chart.
type Drawing struct {
	width, height float64
	title, body   string
}

// SVG returns the drawing as an element for a page, which is also a whole .svg file.
func (d Drawing) SVG() string {
	const format = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]g %[2]g" width="%[1]g" height="%[2]g" ` +
		`role="img" aria-label="%[3]s" font-family="Helvetica,Arial,sans-serif" font-size="12" fill="%[4]s">` +
		`<rect width="%[1]g" height="%[2]g" fill="#fff"/>%[5]s</svg>`
	return fmt.Sprintf(format, d.width, d.height, escape(d.title), Ink, d.body)
}

// Titled returns the drawing under a heading.
func (d Drawing) Titled(title string) Drawing {
	c := newCanvas(title, d.width)
	return Grid(1, c.finish(c.top), d)
}

// Grid joins drawings into one, with the given number in each row.
func Grid(columns int, drawings ...Drawing) Drawing {
	var all Drawing
	var body strings.Builder
	var titles []string
	var x, y float64
	for i, d := range drawings {
		if i%columns == 0 {
			x, y = 0, all.height
		}
		fmt.Fprintf(&body, `<g transform="translate(%g %g)">%s</g>`, x, y, d.body)
		x += d.width
		all.width = max(all.width, x)
		all.height = max(all.height, y+d.height)
		titles = append(titles, d.title)
	}
	all.title = strings.Join(titles, "; ")
	all.body = body.String()
	return all
}

const (
	defaultWidth = 480
	margin       = 8
	lineHeight   = 17
	// letterWidth is that of a digit or a small letter.
	letterWidth = 6.8
)

// Attributes of text.
const (
	centred = ` text-anchor="middle"`
	toRight = ` text-anchor="end"`
	muted   = ` fill="#59636e"`
	bold    = ` font-weight="600"`
	// haloed text stays legible over lines and marks.
	haloed = ` stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke"`
)

// A canvas collects SVG elements. Text is escaped on its way in.
type canvas struct {
	strings.Builder
	title string
	width float64
	// top is where the free space begins, under the title and the legend.
	top float64
}

func newCanvas(title string, width float64) *canvas {
	c := &canvas{title: title, width: width, top: margin}
	if title != "" {
		const titleScale = 1.08 // 13 px against the 12 px that textWidth assumes
		c.text(margin, 18, shorten(title, (width-2*margin)/titleScale), bold+` font-size="13"`)
		c.top += 20
	}
	return c
}

func (c *canvas) finish(height float64) Drawing {
	return Drawing{width: c.width, height: math.Ceil(height), title: c.title, body: c.String()}
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) text(x, y float64, text, attributes string) {
	if text != "" {
		c.printf(`<text x="%.0f" y="%.0f"%s>%s</text>`, x, y, attributes, escape(text))
	}
}

func (c *canvas) stroke(path string, colour Colour, width float64, attributes string) {
	if path != "" {
		c.printf(`<path d="%s" fill="none" stroke="%s" stroke-width="%g"%s/>`, path, colour, width, attributes)
	}
}

func (c *canvas) fill(path string, colour Colour, attributes string) {
	if path != "" {
		c.printf(`<path d="%s" fill="%s"%s/>`, path, colour, attributes)
	}
}

func segment(x0, y0, x1, y1 float64) string {
	return fmt.Sprintf("M%.1f %.1fL%.1f %.1f", x0, y0, x1, y1)
}

func box(x0, y0, x1, y1 float64) string {
	return fmt.Sprintf("M%.1f %.1fH%.1fV%.1fH%.1fz", x0, y0, x1, y1, x0)
}

func disc(x, y, r float64) string {
	return fmt.Sprintf("M%.1f %.1fa%[3]g %[3]g 0 1 0 %[4]g 0a%[3]g %[3]g 0 1 0 -%[4]g 0", x-r, y, r, 2*r)
}

// A key is one entry of a legend. Its swatch is centred on a point, 18 px wide.
type key struct {
	name   string
	swatch func(x, y float64)
}

func (c *canvas) blockKey(name string, colour Colour, attributes string) key {
	return key{name, func(x, y float64) { c.fill(box(x-7, y-5, x+7, y+5), colour, attributes) }}
}

func (c *canvas) lineKey(name string, colour Colour, attributes string) key {
	return key{name, func(x, y float64) { c.stroke(segment(x-9, y, x+9, y), colour, 2, attributes) }}
}

// legend draws the keys that have names, in as many lines as they need.
func (c *canvas) legend(keys []key) {
	x := math.Inf(1)
	for _, k := range keys {
		if k.name == "" {
			continue
		}
		name := shorten(k.name, c.width-2*margin-24)
		if x+24+textWidth(name) > c.width {
			x = margin
			c.top += lineHeight
		}
		k.swatch(x+9, c.top-10)
		c.text(x+23, c.top-6, name, "")
		x += 32 + textWidth(name)
	}
}

// textWidth is a generous estimate for Helvetica at 12 px, since text cannot be measured here.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune("fijlrtI .,:;!'()[]/-", r):
			width += 4
		case strings.ContainsRune("mwMW%@…", r) || r >= 0x2500:
			width += 12
		case unicode.IsUpper(r) || r == '&':
			width += 9
		default:
			width += letterWidth
		}
	}
	return width
}

func widest(texts []string) (width float64) {
	for _, text := range texts {
		width = max(width, textWidth(text))
	}
	return width
}

// shorten cuts the middle from a text that is too wide, since names often differ only at their ends.
func shorten(text string, width float64) string {
	letters := []rune(text)
	for keep := min(len(letters)-1, int(width/4)); keep >= 2 && textWidth(text) > width; keep-- {
		text = string(letters[:keep-keep/2]) + "…" + string(letters[len(letters)-keep/2:])
	}
	return text
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // writing to a Builder cannot fail
	return escaped.String()
}
