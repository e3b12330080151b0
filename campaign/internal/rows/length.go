package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/load-response/lrm/campaign/series"
)

// Lines describes text that does not declare its number of samples.
type Lines struct {
	// Header counts the lines above the data, and PerSample those of one sample.
	Header, PerSample int
	// Width is the number of values in a line.
	Width int
}

// CheckSize rejects text that exceeds the limits, before any of it is held in memory.
// It counts the lines only if size bytes could hold too many.
func (l Lines) CheckSize(text io.ReaderAt, size int64, selected int) error {
	// The shortest value is a digit and a separator.
	most := size / int64(2*l.Width*l.PerSample)
	if series.CheckSize(selected, int(min(most, series.MaxSamples+1))) == nil {
		return nil
	}
	buffer := make([]byte, 256<<10)
	feeds := 0
	returns := 0
	for offset := int64(0); offset < size; offset += int64(len(buffer)) {
		n, err := text.ReadAt(buffer, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		feeds += bytes.Count(buffer[:n], []byte{'\n'})
		returns += bytes.Count(buffer[:n], []byte{'\r'})
		if err := series.CheckSize(selected, (max(feeds, returns)-l.Header)/l.PerSample); err != nil {
			return fmt.Errorf("%w (counted in its first %d MB)", err, (offset+int64(n))>>20)
		}
	}
	return nil
}
