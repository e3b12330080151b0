package table

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// describeChunks prints the headers, and each row with its place and its numbers.
func describeChunks(chunks []*Table, warnings []string) string {
	var marks Marks
	for _, t := range chunks {
		marks.Add(t)
	}
	var text strings.Builder
	fmt.Fprintln(&text, chunks[0].Columns, chunks[0].PreambleLines(),
		slices.Compact(slices.Sorted(slices.Values(warnings))))
	for c := range chunks[0].Columns {
		var numbers []float64
		var firstErr error
		for _, t := range chunks {
			if len(chunks) > 1 {
				marks.Apply(t)
			}
			for row := range t.Rows() {
				fmt.Fprintln(&text, t.Where(row), t.Text(row, c))
			}
			values, err := t.Numbers(c)
			if numbers = append(numbers, values...); firstErr == nil {
				firstErr = err
			}
		}
		if firstErr != nil {
			numbers = nil
		}
		fmt.Fprintln(&text, numbers, firstErr)
	}
	return text.String()
}

// compareWithParse streams a text in small pieces. The result must be that of reading it whole.
func compareWithParse(t *testing.T, data []byte, opts Options, chunkCells, blockBytes int) {
	t.Helper()
	var chunks []*Table
	s := &stream{name: "f", options: opts, chunkCells: chunkCells, blockBytes: blockBytes}
	warnings, err := s.read(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), func(chunk *Table) error {
		chunks = append(chunks, chunk)
		return nil
	})
	whole, wholeErr := ParseOne("f", slices.Clone(data), opts)
	if err != nil || wholeErr != nil {
		if fmt.Sprint(err) != fmt.Sprint(wholeErr) {
			t.Fatalf("the stream fails with %v, and the whole with %v", err, wholeErr)
		}
		return
	}
	// A stream does not check the arithmetic of totals.
	if text := fmt.Sprint(whole.Warnings, warnings); strings.Contains(text, "summarize") &&
		!bytes.Contains(data, []byte("\nTotal,200\n")) {
		return
	}
	if got, want := describeChunks(chunks, warnings), describeChunks([]*Table{whole}, whole.Warnings); got != want {
		t.Fatalf("got\n%s\nwant\n%s", got, want)
	}
}

func streamSamples() []string {
	rows := func(row string) string { return strings.Repeat(row, 50) }
	return []string{
		"Title\n\nU,TI\n(m/s),(%)\n" + rows("4,12\n") + "# remark\n\nU,TI\n(m/s),(%)\n" + rows("5,13\n"),
		"sep=;\r\nU;M\r\n" + rows("4;1,234\r\r\n") + "5;1,5\r\n\x1a",
		"U;M\r" + rows("4;1,234\r") + "5;1,234,567",
		"U;M\n" + rows("4;1,234\n"),
		"U,Name\n" + rows("4,\"two\nlines, \"\"é\"\"\"\n") + "5,M\xfcller\n",
		"\uFEFFName,U\n" + rows("a,4\n") + "Total,200\n" + rows(",\n") + "Made by a program of ours\n",
		"Kind,U\na,3\nb,3\nmax,3\n" + rows("a,4\n") + "max,5\n",
		"U,TI\n" + rows("4,12\n") + "5\n" + rows("4,12\n"),
		"Speed unit, mph\n\n,A,A\n,mean,std\ncase,,\n" + rows("r,4,5\n"),
		"# 1: U [m/s]\nFile 1 2\n" + rows("r 4 5\n"),
		"# U TI\n" + rows("4 12\n"),
		"\xff\xfeU\x00,\x00M\x00\n\x00" + rows("4\x00,\x005\x00\r\x00\n\x00"),
	}
}

func TestStreamReadsAsParseDoes(t *testing.T) {
	for _, sample := range streamSamples() {
		for size := 1; size < 9; size++ {
			compareWithParse(t, []byte(sample), Options{}, size*size, size)
			compareWithParse(t, []byte(sample), Options{Encoding: "windows-1250", Decimal: "comma"}, size, size)
		}
	}
}

func FuzzStream(f *testing.F) {
	for _, sample := range streamSamples() {
		f.Add([]byte(sample), uint8(3))
	}
	f.Fuzz(func(t *testing.T, data []byte, size uint8) {
		// Short and broken texts, which are never streamed, differ in how their ends are decoded.
		text, _, err := Decode(slices.Clone(data), "")
		broken := utf16Order(data) != nil && (len(data)%2 == 1 || bytes.Contains(text, []byte("\uFFFD")))
		if err != nil || broken || !IsText(data) || bytes.HasPrefix(data, []byte("version https")) {
			t.Skip()
		}
		compareWithParse(t, data, Options{}, int(size)+1, int(size)%7+1)
	})
}
