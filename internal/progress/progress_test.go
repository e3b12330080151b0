package progress

import (
	"strings"
	"testing"
	"time"
)

func TestSilentOffATerminal(t *testing.T) {
	var out strings.Builder
	bar := New(&out, "fitting", 2)
	bar.Add(1)
	bar.Label("scoring")
	bar.Clear()
	if out.Len() > 0 {
		t.Errorf("printed %q", out.String())
	}
}

func TestDrawsAndClears(t *testing.T) {
	var out strings.Builder
	bar := &Bar{w: &out, columns: 80, label: "fit", total: 4, start: time.Now()}
	bar.Add(1)
	line := out.String()
	if !strings.HasPrefix(line, "\rfit [======                  ]  25 %") {
		t.Errorf("drew %q", line)
	}
	bar.Clear()
	if want := line + "\r" + strings.Repeat(" ", len(line)-1) + "\r"; out.String() != want {
		t.Errorf("left %q", out.String())
	}
}
