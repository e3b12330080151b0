// Package progress draws a one-line progress bar on a terminal.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	barWidth = 24
	// redrawInterval keeps frequent updates from flooding the terminal.
	redrawInterval = 100 * time.Millisecond
)

// A Bar shows how far some work has come. It is safe for concurrent use, and
// a nil Bar does nothing.
type Bar struct {
	mu           sync.Mutex
	w            io.Writer
	columns      int
	label        string
	done, total  int
	start, drawn time.Time
	shown        int // width of the line on the screen
}

// IsTerminal reports whether w is a terminal.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// New returns a bar for total steps, or nil unless w is a terminal.
func New(w io.Writer, label string, total int) *Bar {
	if !IsTerminal(w) {
		return nil
	}
	columns, _, err := term.GetSize(int(w.(*os.File).Fd()))
	if err != nil || columns < 2 {
		columns = 80
	}
	return &Bar{w: w, columns: columns, label: label, total: total, start: time.Now()}
}

// Add counts n more steps as done.
func (b *Bar) Add(n int) { b.update(func() { b.done += n }) }

// Set states the steps done and their total.
func (b *Bar) Set(done, total int) { b.update(func() { b.done, b.total = done, total }) }

// Label changes the text before the bar.
func (b *Bar) Label(label string) {
	b.update(func() {
		if label != b.label {
			b.label = label
			b.drawn = time.Time{}
		}
	})
}

// Clear erases the bar. Call it when the work ends, and before printing anything else.
func (b *Bar) Clear() {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.shown > 0 {
		fmt.Fprintf(b.w, "\r%*s\r", b.shown, "")
		b.shown = 0
	}
}

func (b *Bar) update(change func()) {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
	now := time.Now()
	if now.Sub(b.drawn) < redrawInterval {
		return
	}
	b.drawn = now
	share := min(max(float64(b.done)/float64(max(b.total, 1)), 0), 1)
	filled := strings.Repeat("=", int(share*barWidth))
	elapsed := now.Sub(b.start).Round(time.Second)
	line := []rune(fmt.Sprintf("%s [%-*s] %3.0f %%  %s", b.label, barWidth, filled, 100*share, elapsed))
	line = line[:min(len(line), b.columns-1)]
	// Pad with spaces, since old Windows consoles would print an escape code as text.
	fmt.Fprintf(b.w, "\r%-*s", b.shown, string(line))
	b.shown = len(line)
}
